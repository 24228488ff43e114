export { default, metadata } from '@/app/_account/account-page';
