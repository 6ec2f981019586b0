import type { ComponentChildren } from "preact";
import { type Address, hashOf, noPanel } from "../address";
import { useWorkbench } from "../workbench";

type Props = { to: Partial<Address>; current?: boolean; children: ComponentChildren };

/** Leads to the present address with some of it changed, and the panel closed. */
export function Link({ to, current, children }: Props) {
  const { address } = useWorkbench();
  return (
    <a href={hashOf({ ...address, ...noPanel, find: undefined, ...to })} aria-current={current ? "page" : undefined}>
      {children}
    </a>
  );
}
