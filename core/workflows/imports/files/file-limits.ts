const MIB = 1024 * 1024;

/** YAML, and what surrounds a list in JSON, is parsed in memory, where it takes many times its size. */
export const MAX_DOCUMENT_LENGTH = 8 * MIB;

/** The levels of objects and lists inside one another in YAML, or around a list in JSON. */
export const MAX_NESTING = 64;
