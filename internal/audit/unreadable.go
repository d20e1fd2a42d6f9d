package audit

import (
	"fmt"
	"strings"
	"unicode"

	"assettracker/internal/asset"
	"assettracker/internal/platform/check"
)

// A scanner reads whatever is printed, such as a carrier's code with its control
// characters. That must not cost an auditor the whole count.

const unreadableNote = "This code cannot be a label: it is too long, or has control characters."

// readCode gives a scanned code as a label or, if it cannot be one, as it is.
// Only a blank one is a problem.
func readCode(problems *check.List, field, code string) (label string, unreadable bool) {
	if _, err := asset.Label(code); err != nil {
		return check.Clean(code), true
	}
	return check.Required(problems, field, code, asset.Label), false
}

// showCode makes a line's label of a code that is none.
func showCode(code string) string {
	const longest, controlPictures = 127, '\u2400'
	shown := strings.Map(func(r rune) rune {
		switch {
		case r < ' ':
			return controlPictures + r
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		}
		return r
	}, code)
	if cut := fmt.Sprintf("%.*s", longest, shown); cut != shown {
		return cut + "…"
	}
	return shown
}
