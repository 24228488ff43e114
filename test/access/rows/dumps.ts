import { NOBODY, OPERATORS } from '../outcomes';

export default function rows() {
  return [
    ['dumps.take', {}, OPERATORS, NOBODY],
    ['dumps.getSnapshots', {}, OPERATORS, NOBODY],
  ];
}
