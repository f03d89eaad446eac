// A coffee shop that takes Billfold. It keeps everything in memory, where a real one has a database.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { page } from "./page.js";
import { api, beginSignIn, finishSignIn, Refused, verifyWebhook } from "./wallet.js";

const BODY_BYTES_MAX = 64 * 1024;

/**
 * @typedef {object} Visitor
 * @property {string} news
 * @property {import("./wallet.js").SignIn} [signIn]
 * @property {string} [customer]
 * @property {string} [reference]
 * @property {string} [checkout]
 * @property {string} [subscription]
 */
/** @typedef {{ visitor: Visitor, url: URL, order: string }} Visit */
/** @typedef {{ id: string, status: string, url: string, customer: string, reference: string | null, payments: number }} Answer */

/** @type {Map<string, Visitor>} */
const visitors = new Map();
/** By event id, which drops repeats. @type {Map<string, { type: string, customer: string }>} */
const events = new Map();
let origin = "";

/**
 * Each does one thing, and may give an address to go to instead of the front page.
 * @type {Record<string, (visit: Visit) => Promise<string | void>>}
 */
const actions = {
  "GET /connect": async ({ visitor }) => {
    const { url, signIn } = await beginSignIn(`${origin}/callback`);
    visitor.signIn = signIn;
    return url;
  },
  "GET /callback": async ({ visitor, url }) => {
    if (visitor.signIn && !url.searchParams.has("error"))
      visitor.customer = await finishSignIn(url, visitor.signIn);
  },
  "POST /checkout": async ({ visitor, order }) => {
    const machine = {
      amount: 23499,
      currency: "USD",
      items: [{ name: "Espresso machine", amount: 23499 }],
      shipping: true,
      save: { per_period: 4000, period: "month" },
      return_url: `${origin}/thanks`,
    };
    /** @type {Answer} */
    const checkout = await api("/checkouts", machine, order);
    visitor.checkout = checkout.id;
    return checkout.url;
  },
  "POST /buy": async ({ visitor, order }) => {
    const { customer, reference } = visitor;
    const beans = {
      customer,
      reference,
      amount: 1400,
      currency: "USD",
      description: "Bag of beans",
      context: "web",
    };
    /** @type {Answer} */
    const payment = await api("/payments", beans, order);
    visitor.news =
      payment.status === "captured" ? "Your beans are on their way." : "Your beans wait for approval.";
  },
  "POST /subscribe": async ({ visitor, order }) => {
    const { customer, reference } = visitor;
    const club = { customer, reference, currency: "USD", plan: { name: "Bean club", amount: 1200 } };
    /** @type {Answer} */
    const subscription = await api("/subscriptions", club, order);
    visitor.subscription = subscription.id;
    visitor.news =
      subscription.status === "active" ? "Welcome to the club." : "Finish joining in your wallet.";
  },
  "POST /advance": async ({ visitor, order }) => {
    /** @type {Answer} */
    const subscription = await api(`/sandbox/subscriptions/${visitor.subscription}/advance`, {}, order);
    visitor.news = `The club is ${subscription.status}, after ${subscription.payments} payments.`;
  },
};

/**
 * Anyone can type the return address, so the shop asks about the checkout that it made for this visitor.
 * @param {Visitor} visitor
 * @returns {Promise<void>}
 */
async function readCheckout(visitor) {
  if (!visitor.checkout) return;
  /** @type {Answer} */
  const checkout = await api(`/checkouts/${visitor.checkout}`);
  if (checkout.status === "completed" && checkout.reference) visitor.customer = checkout.customer;
  visitor.news =
    checkout.status === "completed" ? "Your machine is on its way." : "The machine is not paid for.";
}

/**
 * @param {Visitor} visitor
 * @returns {Promise<string>}
 */
async function frontPage(visitor) {
  /** @type {import("./page.js").Profile | undefined} */
  let profile;
  try {
    // Read each time, as the person may have changed what they share.
    if (visitor.customer) profile = await api(`/customers/${visitor.customer}?context=web`);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  }
  visitor.reference = profile?.payment_methods[0]?.reference ?? visitor.reference;
  const { news, customer, reference, subscription } = visitor;
  const theirs = [...events.values()]
    .filter((event) => event.customer === customer)
    .map((event) => event.type);
  visitor.news = "";
  return page({
    news,
    profile,
    connected: Boolean(reference),
    subscribed: Boolean(subscription),
    events: theirs,
  });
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
  const url = new URL(request.url ?? "/", origin);
  if (url.pathname === "/webhooks") {
    const { id, type, data } = verifyWebhook(body, request.headers);
    events.set(id, { type, customer: data.customer });
    return response.end();
  }

  const sent = request.headers.cookie?.match(/(?:^|; )shop=([\w-]+)/)?.[1] ?? "";
  const session = visitors.has(sent) ? sent : randomUUID();
  const visitor = visitors.get(session) ?? { news: "" };
  visitors.set(session, visitor);
  response.setHeader("Set-Cookie", `shop=${session}; HttpOnly; SameSite=Lax`);
  if (url.pathname === "/thanks") await readCheckout(visitor);
  if (["/", "/thanks"].includes(url.pathname))
    return response.setHeader("Content-Type", "text/html").end(await frontPage(visitor));

  const action = actions[`${request.method} ${url.pathname}`];
  if (!action) return response.writeHead(404).end();
  const next = await action({ visitor, url, order: new URLSearchParams(body).get("order") ?? "" }).catch(
    (error) => {
      if (!(error instanceof Refused)) throw error;
      visitor.news = `Billfold refused: ${error.code}.`;
    },
  );
  return response.writeHead(303, { Location: next || "/" }).end();
}

const server = createServer((request, response) => {
  handle(request, response).catch((error) => {
    console.error(error);
    response.writeHead(500).end();
  });
});
server.listen(Number(process.env.PORT ?? 4000), "127.0.0.1", () => {
  origin = `http://localhost:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  console.log(`The shop is at ${origin}`);
});
