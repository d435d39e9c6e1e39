// Swagger UI has a dark theme of its own, which follows the site's here.
(() => {
  const root = document.documentElement;
  const follow = () => root.classList.toggle("dark-mode", root.dataset.theme === "dark");
  follow();
  document.addEventListener("themechange", follow);
})();
