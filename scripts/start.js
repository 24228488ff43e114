// `npm start`: set up whatever is missing or out of date, then become `keyward serve`.
import { build } from './steps/prepare.js';

await build();
process.argv.splice(2, 0, 'serve');
await import(new URL('../bin/keyward.js', import.meta.url).href);
