/** A form with `data-busy` shows those words on its button while it is sent, and is sent once. */

for (const form of document.querySelectorAll("form")) {
  const words = form.dataset.busy;
  if (!words) continue;
  form.addEventListener("submit", (event) => {
    if (form.ariaBusy) return event.preventDefault();
    form.ariaBusy = "true";
    if (event.submitter) event.submitter.textContent = words;
  });
}

// Going back would otherwise show the page as it was left: busy, and out of date.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
