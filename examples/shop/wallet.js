// All that the shop knows of Billfold: its JSON API, its OpenID Connect provider and its webhooks.
import * as oidc from "openid-client";
import { Webhook } from "standardwebhooks";

/**
 * @param {string} name
 * @returns {string}
 */
function setting(name) {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}. The README says to what.`);
  return value;
}

export const WALLET_URL = setting("BILLFOLD_URL");
const API_KEY = setting("BILLFOLD_API_KEY");

/** An RFC 9457 problem. */
export class Refused extends Error {
  /** @param {{ code: string, detail: string }} problem */
  constructor({ code, detail }) {
    super(detail);
    this.code = code;
  }
}

/**
 * A GET, or with a body a POST. Sending the same `once` again never acts twice.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @param {string} [once]
 * @returns {Promise<T>}
 */
export async function api(path, body, once) {
  const response = await fetch(`${WALLET_URL}/v1${path}`, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${API_KEY}`, ...(once && { "Idempotency-Key": once }) },
    body: body && JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refused(answer);
  return answer;
}

const provider = await oidc.discovery(
  new URL(WALLET_URL),
  setting("BILLFOLD_CLIENT_ID"),
  API_KEY,
  undefined,
  {
    // Only a wallet on this machine is reached over plain HTTP.
    execute: WALLET_URL.startsWith("http:") ? [oidc.allowInsecureRequests] : [],
  },
);

/** @typedef {{ pkceCodeVerifier: string, expectedState: string }} SignIn */

/**
 * @param {string} callback
 * @returns {Promise<{ url: string, signIn: SignIn }>}
 */
export async function beginSignIn(callback) {
  const signIn = { pkceCodeVerifier: oidc.randomPKCECodeVerifier(), expectedState: oidc.randomState() };
  const url = oidc.buildAuthorizationUrl(provider, {
    redirect_uri: callback,
    scope: "openid profile payments subscriptions",
    state: signIn.expectedState,
    code_challenge: await oidc.calculatePKCECodeChallenge(signIn.pkceCodeVerifier),
    code_challenge_method: "S256",
  });
  return { url: url.href, signIn };
}

/**
 * @param {URL} arrivedAt
 * @param {SignIn} signIn
 * @returns {Promise<string | undefined>} the customer's id
 */
export async function finishSignIn(arrivedAt, signIn) {
  return (await oidc.authorizationCodeGrant(provider, arrivedAt, signIn)).claims()?.sub;
}

/**
 * Throws unless Billfold signed it.
 * @param {string} body
 * @param {import("node:http").IncomingHttpHeaders} headers
 * @returns {{ id: string, type: string, data: { customer: string } }}
 */
export function verifyWebhook(body, headers) {
  new Webhook(setting("BILLFOLD_WEBHOOK_SECRET")).verify(
    body,
    /** @type {Record<string, string>} */ (headers),
  );
  return JSON.parse(body);
}
