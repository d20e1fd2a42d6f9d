const storageKey = "assettracker:session";
const renewal = "mutation RenewLogin($t: String!) { refreshLogin(refreshToken: $t) { accessToken refreshToken } }";

/** Finds the object that has an access token, at any depth of a response's data. */
function findTokens(value) {
  if (value === null || typeof value !== "object") return undefined;
  if (typeof value.accessToken === "string") return value;
  return Object.values(value).map(findTokens).findLast(Boolean);
}

/**
 * Holds the tokens of the last login for as long as the browser tab lives.
 * `post(body, headers)` sends a request to the API and returns its Response.
 */
export function createSession(storage, post) {
  const listeners = new Set();
  let state = JSON.parse(storage.getItem(storageKey) ?? "{}");
  let renewing;

  function set(next) {
    state = next;
    storage.setItem(storageKey, JSON.stringify(state));
    listeners.forEach((listener) => listener());
  }

  function adopt(data) {
    const tokens = findTokens(data);
    if (tokens) set({ accessToken: tokens.accessToken, refreshToken: tokens.refreshToken });
    return Boolean(tokens);
  }

  async function exchange() {
    const before = state;
    if (!before.refreshToken) return set({ expired: true });
    const response = await post({ query: renewal, variables: { t: before.refreshToken } });
    const result = await response.json();
    if (state !== before || adopt(result.data)) return;
    // Only a refusal ends the session: a busy server may accept the token later.
    if (result.errors?.some((error) => error.extensions?.code === "UNAUTHENTICATED")) set({ expired: true });
  }

  return {
    state: () => state,
    adopt,
    forget: () => set({}),

    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },

    /** Replaces a refused access token, and reports whether there is another to try. */
    async renew(refused) {
      if (state.accessToken === refused) {
        // Requests refused together share one renewal.
        renewing ??= exchange().finally(() => (renewing = undefined));
        await renewing.catch(() => {});
      }
      return Boolean(state.accessToken) && state.accessToken !== refused;
    },
  };
}
