import type { ReactNode } from 'react';
import { Checkbox } from '@/components/ui/controls';
import { counted } from '@/core/base/input/words';
import type { Loss } from '@/core/workflows/imports/helpers/import-view';
import { withLabels } from './requests';

interface Props {
  losses: Loss[];
  accepted: Loss[];
  disabled: boolean;
  onChange: (accepted: Loss[]) => void;
}

/** A loss may give a key more access than it had, so each is accepted by itself. */
export function Losses({ losses, accepted, disabled, onChange }: Props): ReactNode {
  if (losses.length === 0) return null;
  return (
    <div className="rounded-lg border border-warning/40 p-4">
      <fieldset disabled={disabled} className="min-w-0">
        <legend className="font-medium">What Keyward cannot keep</legend>
        <p className="mt-0.5 text-muted">
          Some keys may be able to do more than before. Accept each of these to import the file.
        </p>
        <div className="mt-3 grid gap-3">
          {losses.map((loss) => (
            <Checkbox
              key={loss.name}
              label={withLabels(loss.description)}
              hint={`${loss.name} · ${counted(loss.keys, 'key')}`}
              checked={accepted.includes(loss)}
              onChange={({ target }) =>
                onChange(target.checked ? [...accepted, loss] : accepted.filter((it) => it !== loss))
              }
            />
          ))}
        </div>
      </fieldset>
    </div>
  );
}
