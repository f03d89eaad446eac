import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import * as client from "openid-client";
import { Webhook } from "standardwebhooks";
import { audit } from "./audit.js";
import { test as base, charge, choose, expect, fill, keyOf, PHONE, press } from "./fixtures.js";

interface Shop {
  url: string;
  posts: { body: string; headers: IncomingHttpHeaders }[];
}

/** A merchant's server on loopback: it shows a page for any GET and records any POST. */
const test = base.extend<{ shop: Shop }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  shop: async ({}, use) => {
    const posts: Shop["posts"] = [];
    const server = createServer(async (request, response) => {
      if (request.method === "POST") posts.push({ body: await text(request), headers: request.headers });
      response.end("The shop");
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await use({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, posts });
    server.closeAllConnections();
    server.close();
  },
});

test("openid-client signs a person in, reads, charges, refreshes and revokes", async ({
  browse,
  server,
  shop,
}) => {
  const [staff, person] = [await browse("merchant"), await browse(undefined, { viewport: PHONE })];
  const [redirect_uri, key] = [`${shop.url}/callback`, keyOf(server, "Pixel Games")];
  await staff.goto("/partner/developers");
  await press(staff, "Add a redirect address");
  await fill(staff, { "Redirect address": redirect_uri });
  await press(staff, "Add address");
  const id = await staff.getByText(/^prt_/).innerText();
  const config = await client.discovery(new URL(server.url), id, {}, client.ClientSecretBasic(key), {
    execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
  });

  const signIn = async (extra: Record<string, string>, act: () => Promise<void>) => {
    const [pkceCodeVerifier, state, nonce] = [
      client.randomPKCECodeVerifier(),
      client.randomState(),
      client.randomNonce(),
    ];
    const code_challenge = await client.calculatePKCECodeChallenge(pkceCodeVerifier);
    const scope = "openid profile email address payments offline_access";
    const parameters = {
      redirect_uri,
      scope,
      state,
      nonce,
      code_challenge,
      code_challenge_method: "S256",
      ...extra,
    };
    await person.goto(client.buildAuthorizationUrl(config, parameters).href);
    await act();
    await expect(person.getByText("The shop")).toBeVisible();
    const checks = { pkceCodeVerifier, expectedState: state, expectedNonce: nonce, maxAge: 300 };
    return client.authorizationCodeGrant(config, new URL(person.url()), checks);
  };

  const tokens = await signIn({ max_age: "300" }, async () => {
    await press(person, "Sign in as parent");
    await expect(person.getByRole("heading", { name: "Sign in to Pixel Games" })).toBeVisible();
    await audit(person);
    await choose(person, "E-mail", "Hidden");
    await person.getByLabel("Deliveries").check();
    await fill(person, { "Limit (optional)": "20" });
    await press(person, "Allow");
  });
  const subject = tokens.claims()?.sub ?? "";
  const claims = await client.fetchUserInfo(config, tokens.access_token, subject);
  expect(claims).toMatchObject({
    name: "Maya Lin",
    address: { street_address: "14 Alder Lane", country: "US" },
  });
  expect(claims.email).toBeUndefined();

  const pay = async (amount: number) => {
    const data = { customer: subject, reference: claims.payment_reference, amount, currency: "USD" };
    return (
      await staff.request.post("/v1/payments", { headers: { Authorization: `Bearer ${key}` }, data })
    ).status();
  };
  expect([await pay(2000), await pay(1)]).toEqual([201, 402]);

  const refreshed = await client.refreshTokenGrant(config, tokens.refresh_token ?? "");
  await expect(client.refreshTokenGrant(config, tokens.refresh_token ?? "")).rejects.toMatchObject({
    error: "invalid_grant",
  });
  await expect(client.fetchUserInfo(config, refreshed.access_token, subject)).rejects.toMatchObject({
    status: 401,
  });

  const silent = await signIn({ prompt: "none" }, async () => {});
  await client.tokenRevocation(config, silent.refresh_token ?? "");
  await expect(client.fetchUserInfo(config, silent.access_token, subject)).rejects.toMatchObject({
    status: 401,
  });

  const fresh = await signIn({ prompt: "login" }, () => press(person, "Sign in as parent"));
  expect((await client.fetchUserInfo(config, fresh.access_token, subject)).sub).toBe(subject);
  await person.goto("/connections");
  await press(person, "Pixel Games", "Disconnect", "Disconnect");
  await expect(client.fetchUserInfo(config, fresh.access_token, subject)).rejects.toMatchObject({
    status: 401,
  });
  expect(await pay(1)).toBe(404);
});

test("the Standard Webhooks library accepts deliveries, through a rotation and a resend", async ({
  browse,
  server,
  shop,
}) => {
  const [staff, parent] = [await browse("merchant"), await browse("parent")];
  const verify = (secret: string, index: number) =>
    new Webhook(secret).verify(shop.posts[index].body, shop.posts[index].headers as Record<string, string>);
  await staff.goto("/partner/developers");
  await press(staff, "Add an endpoint");
  await fill(staff, { Address: `${shop.url}/hooks` });
  await staff.getByLabel("payment.captured").check();
  await press(staff, "Save endpoint");
  const secret = await staff.locator("#secret").innerText();

  await press(parent, "Approve");
  await expect.poll(() => shop.posts.length).toBe(1);
  expect(verify(secret, 0)).toMatchObject({
    type: "payment.captured",
    data: { amount: 3499, status: "captured" },
  });

  await press(staff, "Rotate secret", "Rotate secret");
  const next = await staff.locator("#secret").innerText();
  expect(() => verify(next, 0)).toThrow();
  await press(staff, "Resend");
  await expect.poll(() => shop.posts.length).toBe(2);
  expect([verify(secret, 1), verify(next, 1)]).toEqual([verify(secret, 0), verify(secret, 0)]);

  const key = keyOf(server, "Pixel Games");
  await charge(staff, key, "Jon Lin", 100);
  await expect.poll(() => shop.posts.length).toBe(3);
  const polled = await (
    await staff.request.get("/v1/events?limit=1", { headers: { Authorization: `Bearer ${key}` } })
  ).json();
  expect(polled.data).toEqual([verify(next, 2)]);
});
