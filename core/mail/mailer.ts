import { isIP } from 'node:net';
import type { Logger } from '../runtime';

const TIMEOUT_MS = 10_000;

export interface Mail {
  to: string;
  senderName: string;
  subject: string;
  /** Plain text only, so that nothing a user typed can become markup. */
  text: string;
  /** Its Message-ID before the @. A mail that is sent again keeps it, so that mailboxes can drop the copy. */
  id?: string;
}

export interface Mailer {
  /** Whether the mail server took it. A failure is logged, never thrown. */
  send(mail: Mail): Promise<boolean>;
  /** Why the mail server cannot be used, or null if it can. It sends nothing. */
  failure(): Promise<string | null>;
  /** Waits for the mail that is under way. */
  close(): Promise<void>;
}

export async function createMailer(smtpUrl: string, from: string, log: Logger): Promise<Mailer> {
  // nodemailer, under an alias because next-auth asks for an older major version of it.
  const { createTransport } = await import('mailer');
  const url = new URL(smtpUrl);
  for (const option of ['connectionTimeout', 'greetingTimeout', 'socketTimeout']) {
    if (!url.searchParams.has(option)) url.searchParams.set(option, String(TIMEOUT_MS));
  }
  const transport = createTransport(url.href);
  const underWay = new Set<Promise<boolean>>();

  async function deliver({ to, senderName, subject, text, id }: Mail): Promise<boolean> {
    try {
      await transport.sendMail({
        from: { name: senderName, address: from },
        to: { name: '', address: to },
        subject,
        text,
        messageId: id && `<${id}@${from.split('@').at(-1)}>`,
        // Keeps out-of-office replies away (RFC 3834).
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      return true;
    } catch (error) {
      log.error({ cause: (error as Error).message }, 'mail could not be sent');
      return false;
    }
  }

  return {
    send(mail) {
      const sending = deliver(mail).finally(() => underWay.delete(sending));
      underWay.add(sending);
      return sending;
    },
    failure: () =>
      transport.verify().then(
        () => null,
        (error: unknown) => (error as Error).message,
      ),
    async close() {
      await Promise.all(underWay);
      transport.close();
    },
  };
}

export function defaultSender(publicUrl: string): string {
  const { hostname } = new URL(publicUrl);
  return `keyward@${isIP(hostname) || hostname.startsWith('[') ? 'localhost' : hostname}`;
}
