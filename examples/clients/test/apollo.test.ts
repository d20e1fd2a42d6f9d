import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { test, type TestContext } from "node:test";
import type { ApolloClient } from "@apollo/client";
import { filter, firstValueFrom } from "rxjs";
import WebSocket from "ws";
import { createApolloClient } from "../apollo/client";
import type { AssetRowFragment } from "../apollo/gql/graphql";
import { assetChanges, assetPage, attachDocument, editAsset } from "../apollo/operations";
import { codeOf, Session } from "../apollo/session";
import { demo } from "./demo";

// Node has none of its own before version 22.
Object.assign(globalThis, { WebSocket });

async function signIn() {
  const session = new Session(demo.api);
  await session.logIn(demo.email, demo.password);
  return { session, client: createApolloClient(session) };
}

/** The server refuses a damaged token just as it does an expired one. */
function expire(session: Session): void {
  assert(session.tokens);
  session.tokens = { ...session.tokens, accessToken: "expired" };
}

async function firstAsset(client: ApolloClient, first = 1): Promise<AssetRowFragment> {
  const { data } = await client.query({ query: assetPage, variables: { first, filter: { statuses: ["IDLE"] } }, fetchPolicy: "network-only" });
  assert(data?.assets.edges[0]);
  return data.assets.edges[0].node;
}

const note = (client: ApolloClient, { id, version }: AssetRowFragment, notes: string) =>
  client.mutate({ mutation: editAsset, variables: { id, version, input: { notes } } });

/** Subscribes, and gives a function that waits for the next event. */
function follow(t: TestContext, client: ApolloClient) {
  const results = new EventEmitter();
  const queue = on(results, "result");
  const subscription = client.subscribe({ query: assetChanges }).subscribe(({ data, error }) => {
    results.emit("result", error?.message ?? [data?.assetChanged.kind, data?.assetChanged.asset?.notes].join(" ").trim());
  });
  t.after(() => {
    subscription.unsubscribe();
  });
  return async () => ((await queue.next()).value as [string])[0];
}

test("a wrong password is UNAUTHENTICATED", async () => {
  await assert.rejects(new Session(demo.api).logIn(demo.email, "not the password"), (error) => codeOf(error) === "UNAUTHENTICATED");
});

test("requests that are refused together share one refresh, and are repeated", async (t) => {
  const { session, client } = await signIn();
  const spent = session.tokens?.refreshToken;
  expire(session);
  const requests = t.mock.method(globalThis, "fetch");

  await Promise.all([1, 2, 3].map((first) => firstAsset(client, first)));

  assert.notEqual(session.tokens?.refreshToken, spent);
  const bodies = requests.mock.calls.map((call) => call.arguments[1]?.body);
  assert.equal(bodies.filter((body) => typeof body === "string" && body.includes("refreshLogin")).length, 1);
  await firstAsset(client);
});

test("a sign-in that has ended elsewhere ends the session", async () => {
  const { session, client } = await signIn();
  const elsewhere = Object.assign(new Session(demo.api), { tokens: session.tokens });
  await elsewhere.logOut();

  await assert.rejects(firstAsset(client), (error) => codeOf(error) === "UNAUTHENTICATED");
  assert.equal(session.tokens, undefined);
});

test("fetchMore gathers every asset once, sending only the query's hash", async (t) => {
  const { client } = await signIn();
  const list = client.watchQuery({ query: assetPage, variables: { first: 4 } });
  let page = (await firstValueFrom(list.pipe(filter(({ loading }) => !loading)))).data?.assets?.pageInfo;
  const sent = t.mock.method(globalThis, "fetch");
  while (page?.hasNextPage) page = (await list.fetchMore({ variables: { after: page.endCursor } })).data.assets.pageInfo;

  const all = client.readQuery({ query: assetPage, variables: { first: 4 } })?.assets;
  assert(all && all.totalCount > 8);
  assert.equal(all.edges.length, all.totalCount);
  assert.equal(new Set(all.edges.map(({ node }) => node.id)).size, all.totalCount);
  assert.equal(sent.mock.callCount(), Math.ceil(all.totalCount / 4) - 1);
  for (const call of sent.mock.calls) assert.doesNotMatch(call.arguments[1]?.body as string, /"query"/);
});

test("an edit reaches the cached list, and one from a stale copy is CONFLICT", async () => {
  const { client } = await signIn();
  const asset = await firstAsset(client);

  await note(client, asset, "Strap replaced.");

  const cached = client.readQuery({ query: assetPage, variables: { first: 1, filter: { statuses: ["IDLE"] } } });
  assert.equal(cached?.assets.edges[0]?.node.notes, "Strap replaced.");
  await assert.rejects(note(client, asset, "Too late."), (error) => codeOf(error) === "CONFLICT");
});

test("an upload survives an expired token, and downloads as it was sent", async () => {
  const { session, client } = await signIn();
  const { id } = await firstAsset(client);
  const content = "Inspected.\n".repeat(200_000);
  expire(session);

  const { data } = await client.mutate({ mutation: attachDocument, variables: { assetId: id, file: new File([content], "Prüfung.txt") } });

  assert.equal(data?.uploadDocument.fileName, "Prüfung.txt");
  assert((await (await fetch(data.uploadDocument.download.url)).text()) === content);
});

test("a subscription renews its token and hears another user's edit", async (t) => {
  const [listener, editor] = await Promise.all([signIn(), signIn()]);
  expire(listener.session);
  const next = follow(t, listener.client);
  assert.equal(await next(), "REFETCH");

  await note(editor.client, await firstAsset(editor.client), "Seen at dock 4.");

  assert.equal(await next(), "UPDATED Seen at dock 4.");
});

test("a subscription whose token stops working goes on with the next one", async (t) => {
  const { session, client } = await signIn();
  const next = follow(t, client);
  assert.equal(await next(), "REFETCH");

  const earlier = Object.assign(new Session(demo.api), { tokens: session.tokens });
  await session.logIn(demo.email, demo.password);
  await earlier.logOut();

  assert.equal(await next(), "REFETCH");
});
