// Package color names colours as CSS does. It knows nothing of V4's points.
package color

import (
	"fmt"
	"strconv"
	"strings"
)

// A Color is 0xRRGGBB in its low 24 bits, and marks above them. Two colours are
// equal if they print alike. The zero value is no colour.
type Color uint32

const (
	present    Color = 1 << 24
	secondName Color = 1 << 25 // Cyan and Magenta share their values with Aqua and Fuchsia
)

// FromRGB is the colour 0xRRGGBB, and whether rgb is in range.
func FromRGB(rgb int64) (Color, bool) { return Color(rgb) | present, rgb >= 0 && rgb <= 0xffffff }

// Parse reads #rrggbb, or a name in any case, with or without blanks.
func Parse(text string) (Color, bool) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if hex, found := strings.CutPrefix(text, "#"); found {
		rgb, err := strconv.ParseUint(hex, 16, 24)
		if err != nil || len(hex) != 6 {
			return 0, false
		}
		return Color(rgb) | present, true
	}
	text = strings.Replace(text, "grey", "gray", 1)
	for _, known := range &named {
		if strings.EqualFold(text, known.name) {
			c := Color(known.rgb) | present
			if c.String() != known.name {
				c |= secondName
			}
			return c, true
		}
	}
	return 0, false
}

// RGB is the colour as 0xRRGGBB.
func (c Color) RGB() uint32 { return uint32(c & 0xffffff) }

// String is the colour's name if it has one, or else #rrggbb.
func (c Color) String() string {
	if c == 0 {
		return "None"
	}
	for _, known := range &named {
		if known.rgb == c.RGB() {
			if c&secondName == 0 {
				return known.name
			}
			c &^= secondName
		}
	}
	return fmt.Sprintf("#%06x", c.RGB())
}
