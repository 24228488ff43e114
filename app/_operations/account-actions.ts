'use server';

import { changePassword } from '@/core/accounts/change-password';
import { completeSetup } from '@/core/accounts/complete-setup';
import { redeemPasswordLink } from '@/core/accounts/redeem-password-link';
import { signOut } from '@/core/accounts/sign-out';
import { action } from './action';

export const completeSetupAction = action(completeSetup);
export const redeemPasswordLinkAction = action(redeemPasswordLink);
export const changePasswordAction = action(changePassword);
export const signOutAction = action(signOut);
