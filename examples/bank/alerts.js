// The bank as an add-on provider: alerts about large purchases on its own credit card.

import { link, NAME } from "./issuer.js";
import { api } from "./wallet.js";

/** @typedef {{ subscription: string, issuer_card: string | null, values: { above: number | null } }} Call */

const MANIFEST = {
  key: "large-purchases",
  name: `${NAME} Alerts`,
  summary: "Tells you about large purchases on your credit card.",
  kind: "alerts",
  suits: { classes: ["credit"] },
  terms: ["Alerts are free, and can be late."],
  template: {
    language: "en",
    strings: {
      en: {
        hello: "Hello {person.first_name}. These are for your card ending in {card.last_four}.",
        above: "Tell me above",
        spent: "{item.amount} at {item.shop}",
        left: "{card.name} now stands at {card.balance}.",
        mine: "That was me",
        fraud: "That was not me",
      },
      de: { above: "Melden ab", spent: "{item.amount} bei {item.shop}" },
    },
    settings: [
      { type: "note", label: "hello" },
      { type: "amount", name: "above", label: "above", currency: "USD" },
    ],
    cards: {
      purchase: {
        title: "spent",
        body: "left",
        actions: ["mine", "fraud"].map((value) => ({ value, label: value })),
      },
    },
  },
};

/** Each subscription's threshold. @type {Map<string, number>} */
const thresholds = new Map();

/** @returns {Promise<unknown>} */
export function register() {
  return api("POST", "/add_ons", MANIFEST);
}

/**
 * @param {string} shop
 * @param {number} amount
 * @returns {Promise<void>}
 */
export async function alert(shop, amount) {
  const items = [
    { key: String(Date.now()), card: "purchase", values: { shop, amount: { amount, currency: "USD" } } },
  ];
  for (const [subscription, above] of thresholds) {
    if (amount > above) await api("POST", `/add_on_subscriptions/${subscription}/feed`, { items });
  }
}

/** @type {Record<string, (call: Call) => object>} */
export const addOnCalls = {
  "add_on.subscribe": ({ subscription, issuer_card }) => {
    const accepted = issuer_card === link.ids.get("credit");
    if (accepted && !thresholds.has(subscription)) thresholds.set(subscription, 50_000);
    return { accepted };
  },
  "add_on.unsubscribe": ({ subscription }) => ({ known: thresholds.delete(subscription) }),
  "add_on.settings.get": ({ subscription }) => ({ values: { above: thresholds.get(subscription) } }),
  "add_on.settings.save": ({ subscription, values: { above } }) => {
    if (above === null || above < 1000) return { errors: { above: "Choose at least $10." } };
    thresholds.set(subscription, above);
    return {};
  },
};
