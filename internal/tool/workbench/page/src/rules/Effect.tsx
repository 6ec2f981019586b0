import { Result } from "../explore/Result";
import { useShow } from "../explore/useShow";

/** The view that Explore has, to watch while the rules are changed. */
export function Effect() {
  return <Result show={useShow()} />;
}
