import { NOBODY, OPERATORS } from '../outcomes';

export default async function rows() {
  return [['system.get', {}, OPERATORS, NOBODY]];
}
