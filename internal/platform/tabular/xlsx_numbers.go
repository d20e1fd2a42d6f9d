package tabular

import (
	"math"
	"strconv"
	"strings"
	"time"

	"assettracker/internal/platform/check"
)

const (
	// exactDigits is how many digits a spreadsheet keeps of a number.
	exactDigits = 15
	// unixSerial is 1970-01-01 in a spreadsheet's count of days.
	unixSerial = 25569
	// firstSerial is 1900-03-01. Before it Excel counts a leap day that never was.
	firstSerial = 61
	// lastSerial is 10000-01-01.
	lastSerial    = 2958466
	secondsPerDay = 86400
)

// numberCell reads a stored number as the digits or the date that it stands for.
func (b *workbook) numberCell(stored string, format numberFormat) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{Text: check.Clean(stored)}
	}
	if format.date {
		if text, ok := b.dateText(value, format.utc); ok {
			return Cell{Text: text, Kind: KindDate}
		}
	}
	cell := Cell{Text: stored, Kind: KindNumber, display: format.number}
	whole := !strings.ContainsFunc(strings.TrimPrefix(stored, "-"), func(r rune) bool { return r < '0' || r > '9' })
	if !whole {
		// 1.1 is stored as 1.1000000000000001: past 15 digits there is only noise.
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', exactDigits-1, 64), 64)
		cell.Text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	digits, _, _ := strings.Cut(strings.TrimPrefix(cell.Text, "-"), ".")
	significant := len(strings.TrimRight(digits, "0"))
	if len(digits) > exactDigits {
		// Rounding leaves zeros after 15 digits, or after 17 when a program prints
		// a float. Any other long number was written by one that kept every digit.
		cell.rounded = !whole || significant < len(digits) && significant <= 17
	} else if format.scientific {
		// What was typed as 1E5, or read from 1.23457E+11, keeps that format.
		cell.rounded = significant < len(digits) && significant <= 6
	}
	if whole && format.integer {
		cell.display = nil
	}
	return cell
}

func (b *workbook) dateText(serial float64, utc bool) (string, bool) {
	layout := "2006-01-02T15:04:05.999"
	switch {
	case serial < 0 || serial >= lastSerial:
		return "", false
	case serial < 1:
		layout, utc = time.TimeOnly, false
	case b.date1904:
		serial += 1462
	case serial < firstSerial-1:
		serial++
	case serial < firstSerial:
		return "", false
	}
	millis := int64(math.Round((serial - unixSerial) * secondsPerDay * 1000))
	if utc {
		layout += "Z07:00"
	} else if serial >= 1 && millis%(secondsPerDay*1000) == 0 {
		layout = time.DateOnly
	}
	return time.UnixMilli(millis).UTC().Format(layout), true
}
