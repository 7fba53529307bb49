/** Sending forms. One with `data-busy` shows those words on its button meanwhile, and is sent once. */

for (const form of document.querySelectorAll("form")) {
  const words = form.dataset.busy;
  if (!words) continue;
  form.addEventListener("submit", (event) => {
    if (form.ariaBusy) return event.preventDefault();
    form.ariaBusy = "true";
    if (event.submitter) event.submitter.textContent = words;
  });
}

// The server refuses a large body before any page could say why.
for (const input of /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll("[data-largest] [type=file]"))) {
  const { largest, tooLarge = "" } = input.form?.dataset ?? {};
  input.onchange = () => {
    input.setCustomValidity((input.files?.[0]?.size ?? 0) > Number(largest) * 2 ** 20 ? tooLarge : "");
    input.reportValidity();
  };
}

// Going back would otherwise show the page as it was left: busy, and out of date.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
