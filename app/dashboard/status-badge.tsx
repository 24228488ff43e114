import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';

export function StatusBadge({ status }: { status: 'active' | 'suspended' }): ReactNode {
  return status === 'active' ? <Badge tone="success">Active</Badge> : <Badge tone="warning">Suspended</Badge>;
}
