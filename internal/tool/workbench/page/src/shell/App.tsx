import { useAddress } from "../address";
import { Explore } from "../explore/Explore";
import { Loading } from "../parts/Loading";
import { ProblemNote } from "../parts/ProblemNote";
import { Rules } from "../rules/Rules";
import { WhatIfBar } from "../rules/WhatIfBar";
import { Panel } from "../why/Panel";
import { classes } from "../words";
import { WorkbenchContext } from "../workbench";
import { Header } from "./Header";
import { ModelNotices } from "./ModelNotices";
import { Sidebar } from "./Sidebar";
import { useLiveModel } from "./useLiveModel";

export function App() {
  const { model, lost } = useLiveModel();
  const [address, go] = useAddress();
  if (!model) return <main>{lost ? <ProblemNote problem={lost} /> : <Loading />}</main>;

  const command = address.command ?? model.views[0]?.command ?? "";
  const common = { version: model.version, whatIf: address.whatIf };
  const hasPanel = model.loaded && Boolean(address.cell ?? address.record);
  return (
    <WorkbenchContext.Provider value={{ model, address, go, command, common }}>
      <Header isLost={Boolean(lost)} />
      <div class={classes("screen", hasPanel && "with-panel")}>
        {model.loaded && <Sidebar />}
        <main>
          <ModelNotices lost={lost} />
          {model.loaded && <WhatIfBar />}
          {model.loaded && (address.rules ? <Rules key={`${address.rules} ${address.find}`} field={address.rules} /> : <Explore />)}
        </main>
        {hasPanel && <Panel key={JSON.stringify([command, address.cell, address.record])} />}
      </div>
    </WorkbenchContext.Provider>
  );
}
