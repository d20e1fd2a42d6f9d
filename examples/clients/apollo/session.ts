import { ApolloClient, CombinedGraphQLErrors, HttpLink, InMemoryCache } from "@apollo/client";
import { graphql } from "./gql";
import type { TokensFragment } from "./gql/graphql";

graphql(`
  fragment Tokens on Login {
    accessToken
    refreshToken
  }
`);

const logIn = graphql(`
  mutation LogIn($email: String!, $password: String!) {
    login(email: $email, password: $password) {
      ...Tokens
    }
  }
`);

const refresh = graphql(`
  mutation Refresh($refreshToken: String!) {
    refreshLogin(refreshToken: $refreshToken) {
      ...Tokens
    }
  }
`);

const logOut = graphql(`
  mutation LogOut($refreshToken: String!) {
    logout(refreshToken: $refreshToken)
  }
`);

/** The code of the first error that the server answered with. */
export function codeOf(error: unknown): unknown {
  return CombinedGraphQLErrors.is(error) ? error.errors[0]?.extensions?.code : undefined;
}

/** One user's tokens, which renew themselves. */
export class Session {
  tokens?: TokensFragment;
  #renewal?: Promise<void>;
  readonly #client: ApolloClient;

  constructor(readonly uri: string) {
    // These operations need no token, and their answers belong in no cache.
    this.#client = new ApolloClient({
      link: new HttpLink({ uri }),
      cache: new InMemoryCache(),
      defaultOptions: { mutate: { fetchPolicy: "no-cache" } },
    });
  }

  async logIn(email: string, password: string): Promise<void> {
    this.tokens = (await this.#client.mutate({ mutation: logIn, variables: { email, password } })).data?.login;
  }

  async logOut(): Promise<void> {
    const refreshToken = this.tokens?.refreshToken;
    this.tokens = undefined;
    if (refreshToken) await this.#client.mutate({ mutation: logOut, variables: { refreshToken } });
  }

  /** Replaces a refused access token. Callers that are refused together share a renewal. */
  async renew(refused: string | undefined): Promise<void> {
    if (!this.tokens || this.tokens.accessToken !== refused) return;
    this.#renewal ??= this.#refresh(this.tokens).finally(() => (this.#renewal = undefined));
    await this.#renewal;
  }

  async #refresh(spent: TokensFragment): Promise<void> {
    let next: TokensFragment | undefined;
    try {
      next = (await this.#client.mutate({ mutation: refresh, variables: { refreshToken: spent.refreshToken } })).data?.refreshLogin;
    } catch (error) {
      // Only a refusal ends the session: a busy server may accept the token later.
      if (codeOf(error) !== "UNAUTHENTICATED") throw error;
    }
    if (this.tokens === spent) this.tokens = next;
  }

  /** Sends the token. HTTP 401 means that nothing ran, so even a mutation is safe to repeat. */
  readonly fetch: typeof fetch = async (url, init) => {
    const send = (token?: string) => {
      const headers = new Headers(init?.headers);
      if (token) headers.set("Authorization", `Bearer ${token}`);
      return fetch(url, { ...init, headers });
    };
    const token = this.tokens?.accessToken;
    const response = await send(token);
    if (response.status !== 401) return response;
    await this.renew(token);
    return this.tokens ? send(this.tokens.accessToken) : response;
  };
}
