package textual

import "strings"

// CompactScript returns a line of JavaScript without its comment and spare blanks,
// and with its line end unless the next line can safely follow. With swallow, a comment takes its line end with it.
func CompactScript(line string, swallow bool) string {
	line = strings.TrimLeft(line, " \t")
	if strings.HasPrefix(line, "//") {
		return ""
	}
	var out []byte
	var quote byte
scan:
	for i := 0; i < len(line); i++ {
		switch c, rest := line[i], line[i+1:]; {
		case quote != 0 && c == '\\' && rest != "":
			out = append(out, c)
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'' || c == '`':
			quote = c
		case (c == ' ' || c == '\t') && strings.HasPrefix(strings.TrimLeft(rest, " \t"), "//"):
			if swallow {
				return string(append(out, c))
			}
			break scan
		case c == ' ' && (line[i-1] == '=' || rest != "" && strings.Contains(";{=", rest[:1])):
			continue
		}
		out = append(out, line[i])
	}
	if len(out) > 0 && quote == 0 && strings.IndexByte(";,{", out[len(out)-1]) >= 0 {
		return string(out)
	}
	return string(out) + "\n"
}
