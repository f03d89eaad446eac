// The shop's one page.
import { randomUUID } from "node:crypto";
import { WALLET_URL } from "./wallet.js";

/** @typedef {{ name: string | null, payment_methods: { reference: string, nickname: string, brand: string }[] }} Profile */

/**
 * @param {string} text
 * @returns {string}
 */
function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * Each form carries an order number, so that a double click pays once.
 * @param {string} action
 * @param {string} label
 * @param {string} [attributes]
 * @returns {string}
 */
function button(action, label, attributes = "") {
  const order = `<input type="hidden" name="order" value="${randomUUID()}">`;
  return `<form method="post" action="${action}" ${attributes}>${order}<button>${escaped(label)}</button></form>`;
}

/**
 * @param {{ news: string, profile?: Profile, subscribed: boolean, connected: boolean, events: string[] }} view
 * @returns {string}
 */
export function page({ news, profile, subscribed, connected, events }) {
  const method = profile?.payment_methods[0];
  const greeting = profile
    ? `<p>Hello, ${escaped(profile.name ?? "friend")}! ${method ? `You pay with ${escaped(`${method.nickname} (${method.brand})`)}.` : ""}</p>`
    : `<p><a href="/connect">Sign in with Billfold</a></p>`;
  const club = subscribed
    ? button("/advance", "Skip to next month (sandbox)")
    : button("/subscribe", "Join the club");
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Bean There</title>
<link rel="icon" href="data:,">
<style>
  body { font: 1rem/1.5 system-ui, sans-serif; max-width: 32rem; margin: 2rem auto; padding: 0 1rem }
  section { border-top: 1px solid #ccc; padding-bottom: 1rem }
  button { font: inherit; padding: .6rem 1rem }
  [role=status] { font-weight: 600 }
</style>
<main>
  <h1>Bean There</h1>
  <p role="status">${escaped(news)}</p>
  ${greeting}
  <section>
    <h2>Espresso machine, $234.99</h2>
    ${button("/checkout", "Pay with Billfold", "data-billfold")}
  </section>
  <section>
    <h2>Bag of beans, $14</h2>
    ${connected ? button("/buy", "Buy with one click") : "<p>Sign in to buy with one click.</p>"}
  </section>
  <section>
    <h2>Bean club, $12 a month</h2>
    ${connected ? club : "<p>Sign in to join.</p>"}
  </section>
  ${events.length ? `<section><h2>Webhooks</h2><ul><li>${events.map(escaped).join("<li>")}</ul></section>` : ""}
</main>
<script src="${WALLET_URL}/billfold.js"></script>
</html>`;
}
