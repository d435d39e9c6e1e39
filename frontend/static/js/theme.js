// A classic script in the head, so that the theme is set before the first paint.
(() => {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = () => (system.matches ? "dark" : "light");
  const root = document.documentElement;
  const KEY = "swingtrace-theme"; // The admin site keeps its own under "theme".

  function chosenTheme() {
    try {
      return localStorage.getItem(KEY);
    } catch {
      return null; // Storage is blocked.
    }
  }

  // Choosing what the system shows anyway goes back to following the system.
  function remember(theme) {
    try {
      if (theme === systemTheme()) localStorage.removeItem(KEY);
      else localStorage.setItem(KEY, theme);
    } catch {
      // The choice then lasts as long as the page.
    }
  }

  function show(theme) {
    root.dataset.theme = theme;
    document.dispatchEvent(new Event("themechange"));
  }

  const follow = () => show(chosenTheme() ?? systemTheme());
  follow();
  system.addEventListener("change", follow);
  document.addEventListener("click", (event) => {
    if (!event.target.closest(".theme-toggle")) return;
    const other = root.dataset.theme === "dark" ? "light" : "dark";
    remember(other);
    show(other);
  });
})();
