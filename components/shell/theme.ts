export const THEME_COOKIE = 'keyward.theme';

export type Theme = 'system' | 'light' | 'dark';

/** A cookie, so that the server renders the next page in this theme and nothing flashes. */
export function applyTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  document.cookie = `${THEME_COOKIE}=${theme}; path=/; max-age=31536000; samesite=lax`;
}
