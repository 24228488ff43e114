'use client';

export { NotFound as default } from '@/components/shell/problems';
