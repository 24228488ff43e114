'use client';

export { NoPermission as default } from '@/components/shell/problems';
