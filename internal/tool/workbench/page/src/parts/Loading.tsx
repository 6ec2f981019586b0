export function Loading() {
  return (
    <p class="loading" role="status" aria-busy="true">
      Working it out…
    </p>
  );
}
