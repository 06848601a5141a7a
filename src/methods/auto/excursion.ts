/** A method with no guarantee of its own, which `auto` follows for as long as it gains. */
export interface Excursion {
  /** Puts an evaluated point into the trajectory's `next`, or gives up and returns false. */
  step(): boolean;
}
