// A bank that is an issuer and an add-on provider. Whoever opens its page is its one customer.

import { createServer } from "node:http";
import { addOnCalls, alert, register } from "./alerts.js";
import { cards, change, follow, invite, link, purchase, transferCalls } from "./issuer.js";
import { page } from "./page.js";
import { api, isFromBillfold } from "./wallet.js";

const BODY_BYTES_MAX = 64 * 1024;

let [origin, news, enrolment] = ["", "", ""];
/** By event id, which drops repeats. @type {Map<string, string>} */
const heard = new Map();

/**
 * Each does one thing, and may give an address to go to instead of the front page.
 * @type {Record<string, (fields: URLSearchParams) => Promise<string | void>>}
 */
const actions = {
  "POST /enrol": async (fields) => {
    const { id, url } = await invite(fields.getAll("card"), fields.has("prefill"), `${origin}/back`);
    enrolment = id;
    return url;
  },
  // Only the enrolment that this visitor began, or a forwarded link could tie their cards to a stranger's wallet.
  "GET /back": async () => {
    /** @type {{ customer: string | null }} */
    const { customer } = await api("GET", `/enrolments/${enrolment}`);
    if (customer) await follow(customer);
    news = customer ? "Your cards are in your wallet." : "Nothing was added.";
  },
  "POST /buy": async () => {
    await purchase("Spoke Cycles", 24_000);
    await alert("Spoke Cycles", 24_000);
    news = "Enjoy the ride.";
  },
  "POST /renew": async () => {
    await change("credit", (card) =>
      Object.assign(card, { last_four: "8850", expiry: { ...card.expiry, year: card.expiry.year + 3 } }),
    );
    news = "Your new card is on its way.";
  },
  "POST /visit": async () =>
    /** @type {{ url: string }} */ (await api("POST", `/customers/${link.customer}/visits`, {})).url,
};

/**
 * Calls are answered, and events noted.
 * @param {string} body
 * @returns {Promise<object>}
 */
async function answer(body) {
  const { id, type, data } = JSON.parse(body);
  const call = transferCalls[type] ?? addOnCalls[type];
  if (call) return call(data);
  if (type === "cards.list") return data.customer === link.customer ? { cards } : { sign_in_url: origin };
  if (type === "add_on.responded") heard.set(id, `About an alert, you said: ${data.response}.`);
  if (["enrolment.completed", "issuer_card.removed"].includes(type) && data.customer === link.customer)
    await follow(data.customer);
  return {};
}

/**
 * @param {import("node:http").IncomingMessage} request
 * @param {import("node:http").ServerResponse} response
 * @returns {Promise<unknown>}
 */
async function handle(request, response) {
  let body = "";
  for await (const chunk of request.setEncoding("utf8")) {
    body += chunk;
    if (body.length > BODY_BYTES_MAX) return response.writeHead(413).end();
  }
  const { pathname } = new URL(request.url ?? "/", origin);
  if (pathname === "/billfold") {
    return isFromBillfold(body, request.headers)
      ? response.end(JSON.stringify(await answer(body)))
      : response.writeHead(401).end();
  }
  if (pathname === "/")
    return response.setHeader("Content-Type", "text/html").end(page(news, [...heard.values()]));
  const action = actions[`${request.method} ${pathname}`];
  if (!action) return response.writeHead(404).end();
  const next = await action(new URLSearchParams(body)).catch((error) => {
    news = error.message;
  });
  return response.writeHead(303, { Location: next || "/" }).end();
}

const server = createServer((request, response) => {
  handle(request, response).catch((error) => {
    console.error(error);
    response.writeHead(500).end();
  });
});
await register();
server.listen(Number(process.env.PORT ?? 4100), "127.0.0.1", () => {
  origin = `http://localhost:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  console.log(`The bank is at ${origin}`);
});
