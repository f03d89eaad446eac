// The bank's one page.

import { cards, link, NAME } from "./issuer.js";

/**
 * @param {string} text
 * @returns {string}
 */
function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * @param {string} news
 * @param {string[]} heard
 * @returns {string}
 */
export function page(news, heard) {
  const dollars = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD" });
  const rows = cards.map(
    ({ key, name, balance }) =>
      `<p><label><input type="checkbox" name="card" value="${key}"> ${escaped(name)}</label> ${dollars.format(balance / 100)}`,
  );
  const linked = `<form method="post">
  <button formaction="/buy">Buy a bicycle for $240</button>
  <button formaction="/renew">Renew the credit card</button>
  <button formaction="/visit">Open my wallet</button>
</form>`;
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(NAME)}</title>
<link rel="icon" href="data:,">
<style>body { font: 1rem/1.5 system-ui, sans-serif; max-width: 32rem; margin: 2rem auto; padding: 0 1rem } button { font: inherit; padding: .6rem; margin: .3rem 0 }</style>
<main>
<h1>${escaped(NAME)}</h1>
<p role="status">${escaped(news)}</p>
<form method="post" action="/enrol">
  ${rows.join("\n")}
  <p><label><input type="checkbox" name="prefill"> Give Billfold my name and e-mail</label></p>
  <button>Add to Billfold</button>
</form>
${link.customer ? linked : ""}
<ul>${heard.map((line) => `<li>${escaped(line)}`).join("")}</ul>
</main>
</html>`;
}
