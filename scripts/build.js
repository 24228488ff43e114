import { build } from './steps/prepare.js';

await build();
