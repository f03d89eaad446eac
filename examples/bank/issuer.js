// The bank as an issuer. It has one customer, and keeps in memory what a real one has in a database.

import { api } from "./wallet.js";

/**
 * @typedef {object} Card
 * @property {string} key
 * @property {number} version
 * @property {string} name
 * @property {string} kind
 * @property {string} last_four
 * @property {{ year: number, month: number }} expiry
 * @property {number} balance
 * @property {number} [limit]
 * @property {string} [holder]
 */
/** @typedef {{ transfer: string, side: string, customer: string, key: string, amount: number, fee: number }} Step */

export const NAME = process.env.BANK_NAME ?? "Harbor";
const CUSTOMER = { name: "Robin Vale", email: "robin@example.org" };
const ALIKE = { version: 1, brand: "Visa", status: "active", currency: "USD" };
const expiry = { year: new Date().getFullYear() + 1, month: 6 };

/** @type {Card[]} */
export const cards = [
  {
    key: "credit",
    name: `${NAME} Credit`,
    kind: "credit",
    last_four: "4417",
    art: "ember",
    balance: -90_000,
    limit: 200_000,
    transfer_fee_basis_points: 100,
  },
  { key: "debit", name: `${NAME} Debit`, kind: "debit", last_four: "9023", art: "slate", balance: 152_000 },
  { key: "prepaid", name: `${NAME} Prepaid`, kind: "prepaid", last_four: "6108", art: "plum", balance: 0 },
].map((card) => ({ ...ALIKE, expiry, ...card }));

/** `ids` has Billfold's id for each card that is in the wallet, by key. */
export const link = { customer: "", ids: /** @type {Map<string, string>} */ (new Map()) };
/** What has become of each side of each transfer. @type {Map<string, "promised" | "posted" | "cancelled">} */
const transfers = new Map();

/**
 * @param {string[]} keys
 * @param {boolean} mayPrefill
 * @param {string} returnUrl
 * @returns {Promise<{ id: string, url: string }>}
 */
export function invite(keys, mayPrefill, returnUrl) {
  return api("POST", "/enrolments", {
    cards: cards.filter((card) => keys.includes(card.key)),
    scopes: keys.includes("prepaid") ? ["profile", "address"] : [],
    prefill: mayPrefill ? CUSTOMER : undefined,
    return_url: returnUrl,
  });
}

/**
 * Learns which cards a customer's wallet has, and prints their name on a new prepaid one.
 * @param {string} customer
 * @returns {Promise<void>}
 */
export async function follow(customer) {
  /** @type {{ data: { id: string, card: Card }[] }} */
  const { data } = await api("GET", `/customers/${customer}/issuer_cards`);
  Object.assign(link, { customer, ids: new Map(data.map(({ id, card }) => [card.key, id])) });
  if (!link.ids.has("prepaid")) return;
  /** @type {{ name: string | null }} */
  const { name } = await api("GET", `/customers/${customer}?context=web`);
  if (name) await change("prepaid", (card) => Object.assign(card, { holder: name.toUpperCase() }));
}

/**
 * @param {string} key
 * @returns {Card}
 */
function cardOf(key) {
  const card = cards.find((each) => each.key === key);
  if (!card) throw new Error("There is no such card.");
  return card;
}

/**
 * @param {string} key
 * @param {(card: Card) => unknown} edit
 * @returns {Promise<Card>}
 */
export async function change(key, edit) {
  const card = cardOf(key);
  edit(card);
  card.version += 1;
  if (link.ids.has(key)) await api("PUT", `/issuer_cards/${link.ids.get(key)}`, card);
  return card;
}

/**
 * @param {string} name
 * @param {number} amount
 * @returns {Promise<void>}
 */
export async function purchase(name, amount) {
  const { version } = await change("credit", (card) =>
    Object.assign(card, { balance: card.balance - amount }),
  );
  const transactions = [
    { key: String(version), date: new Date().toISOString().slice(0, 10), amount: -amount, name },
  ];
  if (link.ids.has("credit"))
    await api("POST", `/issuer_cards/${link.ids.get("credit")}/transactions`, { transactions });
}

/**
 * Any step may come twice, and a cancellation may overtake its `prepare`.
 * @type {Record<string, (step: Step) => object>}
 */
export const transferCalls = {
  "balance_transfer.prepare": ({ transfer, side, customer, key, amount }) => {
    const id = `${transfer} ${side}`;
    if (customer !== link.customer || !link.ids.has(key) || transfers.get(id) === "cancelled")
      return { accepted: false };
    if (side === "target" && amount < 10_000)
      return { accepted: false, reason: "The least that we take over is $100." };
    if (!transfers.has(id)) transfers.set(id, "promised");
    return { accepted: true };
  },
  "balance_transfer.commit": ({ transfer, side, key, amount, fee }) => {
    const [id, card] = [`${transfer} ${side}`, cardOf(key)];
    if (transfers.get(id) === "promised") {
      card.balance += side === "source" ? amount : -amount - fee;
      card.version += 1;
      transfers.set(id, "posted");
    }
    return { version: card.version, balance: card.balance };
  },
  "balance_transfer.cancel": ({ transfer, side }) => {
    transfers.set(`${transfer} ${side}`, "cancelled");
    return {};
  },
};
