import type { ReactNode } from 'react';
import type { AddressView } from '@/core/usage/list-addresses';
import { List, NameCell } from '../lists/list';
import { Time } from '../ui/time';

interface Props<Address> {
  addresses: Address[];
  empty: string;
  badge: (address: Address) => ReactNode;
}

export function AddressList<Address extends AddressView>({
  addresses,
  empty,
  badge,
}: Props<Address>): ReactNode {
  const items = addresses.map((address) => ({ ...address, id: address.ip }));
  return (
    <List
      page={{ items, next_cursor: null, previous_cursor: null }}
      empty={<p className="px-4 py-6 text-center text-muted">{empty}</p>}
      columns={[
        {
          header: 'Address',
          grows: true,
          cell: ({ ip, user_agent }) => (
            <NameCell name={ip} detail={user_agent && <span title={user_agent}>{user_agent}</span>} />
          ),
        },
        { header: <span className="sr-only">Status</span>, cell: badge },
        { header: 'First seen', from: 'sm', cell: (address) => <Time value={address.first_seen_at} /> },
        { header: 'Last seen', cell: (address) => <Time value={address.last_seen_at} /> },
      ]}
    />
  );
}
