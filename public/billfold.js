// Billfold's checkout button. Mark a link to a checkout, or a form whose answer redirects to one:
//
//   <form method="post" action="/buy" data-billfold><button>Pay with Billfold</button></form>
//
// The checkout then opens in a small window, and this page goes to the return address when it is done.
// Without this script, or where the window is blocked, the same markup is a plain redirect.
(() => {
  const WINDOW_NAME = "billfold-checkout";
  const WATCH_MILLISECONDS = 200;
  const LOOK = {
    background: "#0f766e",
    color: "#fff",
    border: "0",
    borderRadius: "8px",
    padding: "12px 20px",
    font: "600 1rem system-ui, sans-serif",
    textDecoration: "none",
    display: "inline-block",
    cursor: "pointer",
  };

  /**
   * The window's address once it is back on this site. Until then the browser refuses to say.
   * @param {Window} popup
   * @returns {string | undefined}
   */
  function returned(popup) {
    try {
      return popup.location.origin === location.origin && popup.location.href !== "about:blank"
        ? popup.location.href
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** @param {Event} event */
  function open(event) {
    const marked = event.target instanceof Element ? event.target.closest("[data-billfold]") : null;
    const isForm = marked instanceof HTMLFormElement && event.type === "submit";
    if (event.defaultPrevented || !(isForm || marked instanceof HTMLAnchorElement)) return;
    const left = screenX + Math.max(0, (outerWidth - 460) / 2);
    const popup = window.open("about:blank", WINDOW_NAME, `popup,width=460,height=760,left=${left}`);
    marked.target = popup ? WINDOW_NAME : "";
    if (!popup) return;
    const watch = setInterval(() => {
      const address = returned(popup);
      if (popup.closed || address) clearInterval(watch);
      if (address) {
        popup.close();
        location.assign(address);
      }
    }, WATCH_MILLISECONDS);
  }

  /** @returns {void} */
  function dress() {
    for (const button of document.querySelectorAll("a[data-billfold], form[data-billfold] button")) {
      if (button instanceof HTMLElement && !button.className) Object.assign(button.style, LOOK);
    }
  }

  document.addEventListener("submit", open);
  document.addEventListener("click", open);
  document.addEventListener("DOMContentLoaded", dress);
  dress();
})();
