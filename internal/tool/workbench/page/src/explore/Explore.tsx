import { Nothing } from "../parts/Nothing";
import { useWorkbench } from "../workbench";
import { CommandEditor } from "./CommandEditor";
import { Workspace } from "./Workspace";

export function Explore() {
  const { command } = useWorkbench();
  if (command) return <Workspace />;
  return (
    <>
      <Nothing title="This program has no records and no Show">Add a Load to it and save, or type a Show below.</Nothing>
      <CommandEditor />
    </>
  );
}
