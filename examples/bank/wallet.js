// All that the bank knows of Billfold: its JSON API, and how it signs calls and webhooks.

import { createHmac, timingSafeEqual } from "node:crypto";

const SKEW_SECONDS_MAX = 300;

/**
 * @param {string} name
 * @returns {string}
 */
function setting(name) {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}. The README says to what.`);
  return value;
}

const [WALLET_URL, API_KEY] = [setting("BILLFOLD_URL"), setting("BILLFOLD_API_KEY")];
const SECRET = Buffer.from(setting("BILLFOLD_WEBHOOK_SECRET").replace("whsec_", ""), "base64");

/**
 * @template T
 * @param {"GET" | "POST" | "PUT"} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<T>}
 */
export async function api(method, path, body) {
  const headers = { Authorization: `Bearer ${API_KEY}` };
  const response = await fetch(`${WALLET_URL}/v1${path}`, { method, headers, body: JSON.stringify(body) });
  const answer = JSON.parse((await response.text()) || "{}");
  if (!response.ok) throw new Error(`Billfold refused: ${answer.detail}`);
  return answer;
}

/**
 * @param {string} body
 * @param {import("node:http").IncomingHttpHeaders} headers
 * @returns {boolean}
 */
export function isFromBillfold(body, headers) {
  const timestamp = headers["webhook-timestamp"];
  const mac = createHmac("sha256", SECRET).update(`${headers["webhook-id"]}.${timestamp}.${body}`);
  const expected = Buffer.from(`v1,${mac.digest("base64")}`);
  const sent = String(headers["webhook-signature"])
    .split(" ")
    .map((each) => Buffer.from(each));
  return (
    Math.abs(Date.now() / 1000 - Number(timestamp)) < SKEW_SECONDS_MAX &&
    sent.some((each) => each.length === expected.length && timingSafeEqual(each, expected))
  );
}
