'use server';

import { changePassword } from '@/core/accounts/change-password';
import { completeSetup } from '@/core/accounts/complete-setup';
import { completeSignUp } from '@/core/accounts/complete-sign-up';
import { redeemPasswordLink } from '@/core/accounts/redeem-password-link';
import { requestPasswordReset } from '@/core/accounts/request-password-reset';
import { requestSignUp } from '@/core/accounts/request-sign-up';
import { beginSecondFactor } from '@/core/accounts/second-factor/begin-second-factor';
import { disableSecondFactor } from '@/core/accounts/second-factor/disable-second-factor';
import { enableSecondFactor } from '@/core/accounts/second-factor/enable-second-factor';
import { passSecondFactor } from '@/core/accounts/second-factor/pass-second-factor';
import { signOut } from '@/core/accounts/sign-out';
import type { ActionResult } from '@/components/forms/action';
import { sessionToken } from '../_auth/current-caller';
import { action, attempt } from './action';

export const completeSetupAction = action(completeSetup);
export const redeemPasswordLinkAction = action(redeemPasswordLink);
export const changePasswordAction = action(changePassword);
export const signOutAction = action(signOut);

export const requestPasswordResetAction = action(requestPasswordReset);
export const requestSignUpAction = action(requestSignUp);
export const completeSignUpAction = action(completeSignUp);
export const beginSecondFactorAction = action(beginSecondFactor);
export const enableSecondFactorAction = action(enableSecondFactor);
export const disableSecondFactorAction = action(disableSecondFactor);

export async function passSecondFactorAction(input: object): Promise<ActionResult<null>> {
  return attempt(passSecondFactor, { ...input, token: (await sessionToken()) ?? '' });
}
