import { anyone } from '../access/rules';
import { nothing } from '../input/fields';
import { query } from '../operations/operation';
import { portalSettingsView, readPortalSettings } from './portal-settings';

/** All of it shows on the sign-in page, so none of it is secret. */
export const getPortalSettings = query({
  name: 'portal.getSettings',
  input: nothing,
  output: portalSettingsView,
  access: anyone,
  run: ({ db }) => readPortalSettings(db),
});
