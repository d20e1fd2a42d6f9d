package report

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"assettracker/ent/stored"
	"assettracker/internal/download"
	"assettracker/internal/exchange"
	"assettracker/internal/ledger"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/pdf"
	"assettracker/internal/platform/tabular"
	"assettracker/internal/platform/viewer"
)

// statementFile is what a link to a statement stands for.
type statementFile struct {
	Client   gid.ID
	From, To civil.Date
	Format   exchange.Format
}

// ExportStatement links to a client's statement, which is worked out when the
// link is opened. A bad client or period is refused now.
func (s *Service) ExportStatement(ctx context.Context, client *gid.ID, from, to civil.Date, format *exchange.Format) (*download.Link, error) {
	a, err := s.ledger.Account(ctx, client, from, to)
	if err != nil {
		return nil, err
	}
	file := statementFile{a.ClientID, from, to, *cmp.Or(format, new(exchange.PDF))}
	name := strings.Join([]string{"statement", a.ClientID.String(), from.String(), to.String()}, "_") + "." + string(file.Format)
	return s.statements.Link(ctx, file, name, file.Format.ContentType())
}

func (s *Service) writeStatement(ctx context.Context, f statementFile, w io.Writer) error {
	return s.write(ctx, f.Format, w, func(ctx context.Context) (content, error) {
		worked, err := s.ledger.Statement(ctx, &f.Client, f.From, f.To)
		if err != nil {
			return nil, err
		}
		organization, err := s.db.For(ctx).Organization.Get(ctx, viewer.From(ctx).OrganizationID)
		if err != nil {
			return nil, err
		}
		return statement{worked, organization.Name}, nil
	})
}

type line = ledger.StatementLine

const noWarehouse = "No warehouse"

var (
	placeName = textual(func(name *string) string { return cmp.Or(opt.Value(name), noWarehouse) })

	holdingColumns = []column[line]{
		show("Warehouse", placeName, func(l *line) **string { return &l.WarehouseName }),
		show("Asset Type", text, func(l *line) *string { return &l.AssetTypeName }),
	}
	flowColumns = []column[line]{
		show("Opening", whole, func(l *line) *int { return &l.Opening }),
		show("In", whole, func(l *line) *int { return &l.In }),
		show("Out", whole, func(l *line) *int { return &l.Out }),
	}
	movedColumn   = show("Moved", whole, func(l *line) *int { return new(l.Moved()) })
	resultColumns = []column[line]{
		show("Closing", whole, func(l *line) *int { return &l.Closing }),
		show("Lost", whole, func(l *line) *int { return &l.Lost }),
		show("Damaged", whole, func(l *line) *int { return &l.Damaged }),
		show("Days Held", days, func(l *line) *float64 { return &l.Days }),
		show("Days Lost", days, func(l *line) *float64 { return &l.DaysLost }),
	}
	lineColumns = slices.Concat(holdingColumns, flowColumns, []column[line]{movedColumn}, resultColumns)

	eventColumns = []column[ledger.Event]{
		show("Date", date, func(e *ledger.Event) *civil.Date { return &e.Date }),
		show("Time", moment, func(e *ledger.Event) *time.Time { return &e.At }).detail(),
		show("Event", enum[ledger.EventKind](), func(e *ledger.Event) *ledger.EventKind { return &e.Kind }),
		show("Label ID", text, func(e *ledger.Event) *string { return &e.Asset.LabelID }),
		show("Asset Type", text, func(e *ledger.Event) *string { return &e.Asset.AssetTypeName }),
		show("Warehouse", remark, func(e *ledger.Event) **string { return &e.Asset.WarehouseName }),
		show("Zone", remark, func(e *ledger.Event) **string { return new(e.Asset.FullZoneName()) }).detail(),
		show("Status", enum[stored.Status](), func(e *ledger.Event) *stored.Status { return &e.Asset.Status }).detail(),
		show("Reason", remark, func(e *ledger.Event) **string { return &e.Reason }),
	}
	movementColumns = slices.Insert(slices.Clone(eventColumns), 2, show("Direction", enum[string](), func(e *ledger.Event) *string {
		if e.Kind.IsOut() {
			return new("out")
		}
		return new("in")
	}))
)

const howCounted = "Opening plus in minus out equals closing. An asset comes in when it is created for the client, becomes the client's or is reinstated, " +
	"and goes out when it changes owner or is retired. Moved is what a line gained from the others, less what it lost to them. " +
	"Days held counts parts of days. A lost or damaged asset stays in stock; days lost is the part of days held that assets spent lost."

// statement is the content of a statement's file.
type statement struct {
	*ledger.Statement
	issuer string
}

func (s statement) lines() listing[line] {
	return listOf("By warehouse and type", lineColumns, s.Lines...)
}

func (s statement) whole() *line { return &line{Figures: s.Figures} }

func (s statement) summary() listing[line] {
	return listOf("Summary", slices.Concat(flowColumns, resultColumns), s.whole())
}

func (s statement) incidents() listing[ledger.Event] {
	return s.events("Losses and damage", eventColumns, ledger.Incidents)
}

func (s statement) movements() listing[ledger.Event] {
	return s.events("In and out", movementColumns, ledger.Movements)
}

func (s statement) events(title string, columns []column[ledger.Event], kinds []ledger.EventKind) listing[ledger.Event] {
	return listing[ledger.Event]{title, columns, func(ctx context.Context, limit int, visit func(*ledger.Event) error) error {
		return s.EachEvent(ctx, kinds, limit, visit)
	}}
}

func (s statement) facts(ctx context.Context) pdf.Facts {
	return append(pdf.Facts{
		{Name: "Held by", Value: s.issuer},
		{Name: "Period", Value: s.From.String() + " to " + s.To.String()},
		{Name: "Counted until", Value: when(ctx, s.CountedUntil)},
	}, circumstances(ctx)...)
}

func (s statement) sheet(ctx context.Context, w *tabular.Writer) error {
	return s.lines().sheet(ctx, w)
}

func (s statement) moreSheets(ctx context.Context, w *tabular.Writer) error {
	for _, sheet := range []func(context.Context, *tabular.Writer) error{s.summary().sheet, s.incidents().sheet, s.movements().sheet} {
		if err := sheet(ctx, w); err != nil {
			return err
		}
	}
	return about(ctx, w, slices.Concat(pdf.Facts{{Name: "Client", Value: s.ClientName}}, s.facts(ctx), pdf.Facts{{Name: "How it is counted", Value: howCounted}}))
}

func (s statement) document(ctx context.Context) (pdf.Document, error) {
	total := texts(ctx, lineColumns, s.whole())
	total[0] = "Total"
	summary, summaryErr := s.summary().section(ctx, 1)
	lines, linesErr := s.lines().section(ctx, len(s.Lines), total)
	incidents, incidentsErr := s.incidents().section(ctx, s.Lost+s.Damaged)
	movements, movementsErr := s.movements().section(ctx, s.In+s.Out)
	return pdf.Document{
		Title: "Client statement", Subtitle: s.ClientName, Facts: append(s.facts(ctx), rowLimit),
		Body: slices.Concat(summary, s.chart(), lines, []pdf.Block{pdf.Paragraph(howCounted)}, incidents, movements),
	}, cmp.Or(summaryErr, linesErr, incidentsErr, movementsErr)
}

// chart draws the days held in each warehouse, if there are several. The lines
// come sorted by warehouse.
func (s statement) chart() []pdf.Block {
	var bars []pdf.Bar
	for i, l := range s.Lines {
		if i == 0 || !opt.Equal(l.WarehouseID, s.Lines[i-1].WarehouseID) {
			bars = append(bars, pdf.Bar{Label: placeName.text(l.WarehouseName, nil)})
		}
		bar := &bars[len(bars)-1]
		bar.Value += l.Days
		bar.Text = days.text(bar.Value, nil)
	}
	if len(bars) < 2 {
		return nil
	}
	slices.SortStableFunc(bars, func(a, b pdf.Bar) int { return cmp.Compare(b.Value, a.Value) })
	return []pdf.Block{pdf.Heading("Days held by warehouse"), pdf.BarChart{Bars: bars}}
}
