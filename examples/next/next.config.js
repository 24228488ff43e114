import path from 'node:path';

/** @type {import('next').NextConfig} */
const config = {
  agentRules: false,
  // This example has no packages of its own: it uses those of the checkout around it.
  turbopack: { root: path.resolve(import.meta.dirname, '../..') },
};

export default config;
