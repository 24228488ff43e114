import { redirect } from 'next/navigation';
import { currentUser } from './_auth/current-caller';

export default async function Home(): Promise<never> {
  redirect((await currentUser()) ? '/dashboard/keys' : '/sign-in');
}
