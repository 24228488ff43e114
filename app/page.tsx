import { redirect } from 'next/navigation';
import { currentUser } from './_auth/current-caller';

export default async function Home(): Promise<never> {
  const user = await currentUser();
  if (!user) redirect('/sign-in');
  redirect(user.role === 'customer' ? '/portal/keys' : '/dashboard');
}
