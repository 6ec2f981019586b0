type Props = { label: string; text: string; onSearch: (text: string) => void };

export function Search({ label, text, onSearch }: Props) {
  return (
    <input
      type="search"
      class="search"
      aria-label={label}
      placeholder={label}
      value={text}
      onInput={(event) => onSearch(event.currentTarget.value)}
    />
  );
}
