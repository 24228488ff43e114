/** A case-insensitive "contains" filter. Prisma leaves LIKE's wildcards active, so they are escaped here. */
export function containing(text: string): { contains: string; mode: 'insensitive' } {
  return { contains: text.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' };
}

export const NOT_DELETED = { status: { not: 'deleted' } } as const;
