import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Address, Go } from "./address";
import type { Common, Model } from "./types";

/** What every screen has to hand. */
export type Workbench = {
  model: Model;
  address: Address;
  go: Go;
  /** The Show on screen: the address's, or else the program's first. */
  command: string;
  /** What goes with each request. */
  common: Common;
};

export const WorkbenchContext = createContext<Workbench | undefined>(undefined);

export function useWorkbench(): Workbench {
  const workbench = useContext(WorkbenchContext);
  if (!workbench) throw new Error("a screen is outside App");
  return workbench;
}
