'use client';

export { LoadFailure as default } from '@/components/shell/problems';
