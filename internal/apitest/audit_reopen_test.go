package apitest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

// stage is the status of the result, its assignment and its plan.
func (s *auditSite) stage() string {
	s.T.Helper()
	r := s.Get("auditResult", s.result, "reviewStatus assignment { status plan { status } }")
	return r.Str("reviewStatus") + " " + r.Str("assignment.status") + " " + r.Str("assignment.plan.status")
}

func TestAWhollyRejectedAuditTellsItsPeopleAndCanBeCountedAgain(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A", "B").assign()
	s.submit()

	s.reviewAll("REJECT", nil, nil).OK()

	assert.Equal(t, "REJECTED COMPLETED DRAFT", s.stage())
	s.Get("auditPlan", s.plan, "closedAt activeAssignment { id }").Is(`{"closedAt": null, "activeAssignment": null}`)
	for _, person := range []*testkit.User{s.auditor, s.User} {
		assert.Equal(t, "audit.result.rejected", inboxOf(person, "templateKey")[0])
	}

	first := *s
	s.task = s.tryAssign(s.auditor.ID).OK().Str("task.id")
	assert.Contains(t, first.review("REOPEN", nil, "A").Fails(apperr.Conflict).Message, "assigned again")
	first.review("APPROVE", nil, "A").Fails(apperr.Conflict)
	s.submit(auditScan("A"), auditScan("B"))
	s.reviewAll("APPROVE", nil, nil).OK()
	assert.Equal(t, "APPROVED COMPLETED COMPLETED", s.stage())
	assert.Equal(t, "REJECTED COMPLETED COMPLETED", first.stage())
	assert.Equal(t, s.task, s.Get("auditPlan", s.plan, "activeAssignment { id }").Str("activeAssignment.id"))
}

func TestCancellingAPlanLeavesItsRejectedCountAsItWas(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A").assign()
	s.submit()
	s.reviewAll("REJECT", nil, nil).OK()

	auditCall(s.User, "cancelAuditPlan", s.plan, "id").OK()

	assert.Equal(t, "REJECTED COMPLETED CANCELLED", s.stage())
	s.Get("auditResult", s.result, "availableActions").Is(`{"availableActions": []}`)
	s.review("REOPEN", nil, "A").Fails(apperr.Conflict)
}

func TestRejectingTheLastOpenLineByMistakeCanBeMended(t *testing.T) {
	t.Parallel()
	for _, others := range []string{"APPROVE", "REJECT"} {
		s := newAuditSite(t, "FIRST", "LAST").assign()
		s.submit(auditScan("FIRST"), auditScan("LAST", Vars{"zoneId": s.dock}))
		s.review(others, nil, "FIRST").OK()
		s.review("REJECT", nil, "LAST").OK()

		s.review("APPROVE", nil, "LAST").OK()

		s.asset("LAST", "zone { name }").Is(`{"zone": {"name": "Dock"}}`)
		assert.Equal(t, "APPROVED COMPLETED COMPLETED", s.stage())
		assert.Equal(t, 1, strings.Count(strings.Join(inboxOf(s.auditor, "templateKey"), " "), "audit.result.approved"))
	}
}

func TestReopeningALineWithdrawsItsCorrectionAndOpensTheReviewAgain(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "FOUND", "MISSED").assign()
	s.submit(auditScan("FOUND"))
	s.reviewAll("APPROVE", nil, nil).OK()
	s.Get("auditResult", s.result, "availableActions").Is(`{"availableActions": ["REOPEN"]}`)
	s.review("REJECT", nil, "MISSED").Fails(apperr.Conflict)

	s.review("REOPEN", Vars{"notes": "Approved by mistake"}, "MISSED").OK()

	assert.Equal(t, "IN_REVIEW IN_REVIEW IN_PROGRESS", s.stage())
	s.asset("MISSED", "status statusLabel { key }").Is(`{"status": "IDLE", "statusLabel": null}`)
	s.line("MISSED", "decision reviewActions { nodes { action } } result { reviewCompletedAt reviewedBy { name } }").Is(`{"decision": "PENDING",
		"reviewActions": {"nodes": [{"action": "REOPEN"}, {"action": "APPROVE"}]}, "result": {"reviewCompletedAt": null, "reviewedBy": null}}`)
	s.review("REJECT", nil, "MISSED").OK()
	assert.Equal(t, "APPROVED COMPLETED COMPLETED", s.stage())
	s.reviewAll("REOPEN", nil, nil).OK().At("result.progress").Is(`{"pending": 2, "approved": 0, "rejected": 0}`)
}

func TestACodeThatCannotBeALabelBecomesAnUnknownLine(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A", "01␝21").assign()
	long := strings.Repeat("9", 300)

	outcomes := s.submit(auditScan("A"), auditScan("01\x1d21", Vars{"notes": "Carrier's code"}), auditScan("01\x1d21"), auditScan(long))

	shortened := long[:127] + "…"
	assert.Equal(t, []string{"FOUND", "EXTRA"}, []string{outcomes["A"], outcomes[shortened]})
	extras := s.Get("auditResult", s.result, "summary { notFound } lines(filter: {outcomes: [EXTRA]}) { nodes { labelId notes asset { id } } }")
	assert.Equal(t, 1, extras.Int("summary.notFound"), "what is shown of a code is nobody's label")
	assert.Equal(t, []string{"01␝21", shortened}, extras.Strings("lines.nodes.*.labelId"))
	extras.At("lines.nodes.0").Is(`{"labelId": "01␝21", "asset": null,
		"notes": "This code cannot be a label: it is too long, or has control characters.\nCarrier's code"}`)
	s.auditor.Must(`query($task: ID!, $code: String!) { auditLookup(assignmentId: $task, code: $code) { isKnown } }`, Vars{"task": s.task, "code": long}).
		Is(`{"auditLookup": {"isKnown": false}}`)
	s.reviewAll("APPROVE", nil, nil).OK()
}

func TestAScannersListKeepsACodeThatCannotBeALabel(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A").assign()

	submitted := s.auditor.Must(`mutation($input: SubmitAuditFileInput!) { submitAuditFile(input: $input) { summary { found extra } errors { row } } }`,
		Vars{"input": Vars{"assignmentId": s.task, "clientSubmissionId": "1", "text": "Label ID\nA\nX01\x1d21\n" + strings.Repeat("Z", 200) + "\n"}})

	submitted.At("submitAuditFile").Is(`{"summary": {"found": 1, "extra": 2}, "errors": []}`)
}
