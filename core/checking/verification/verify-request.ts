import type { RequestFacts } from './verdict';

export interface VerifyRequest extends RequestFacts {
  key: string;
  /**
   * `management` is a call to Keyward's own routes, which the owner's plan neither counts nor blocks. A
   * `trial` gets the verdict that `traffic` would, but is neither charged nor counted. A `recheck` verifies a
   * request that is still in progress. It has already been charged, so no limit may end it. `status` is a key's
   * holder asking where it stands, whichever APIs it is for. Only its refusals are counted.
   */
  purpose: 'traffic' | 'management' | 'trial' | 'recheck' | 'status';
  /** It also counts against rate limits. Without it, a request costs what its route says, and counts as one. */
  cost?: number | null | undefined;
  /** Holds this many units in place of a cost. */
  reserve?: number | null | undefined;
  /**
   * The gateway has removed the mount path from `path`. It also sees how a request ends, so an allowed one is recorded
   * through its verdict's `openCharge`.
   */
  atGateway?: boolean;
  /** Deleted APIs whose paths `api` has taken over. The key must also have been allowed to call them. */
  formerApis?: readonly string[] | undefined;
  /** Keys of any other tenant are not found. */
  tenantId?: string | null;
}
