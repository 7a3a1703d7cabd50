import { CoffretError } from '@coffret/base'

/** An edit stopped short of replacing a value. Make it again with `replace`, once the user agrees. */
export class WouldReplace extends CoffretError {
  /** `action` is worded to follow "this would". */
  constructor(readonly action: string) {
    super('usage', `this would ${action}`, 'Add --yes to go ahead.')
  }
}
