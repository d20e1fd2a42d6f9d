package notification

import "assettracker/ent/notification"

var (
	planNameField       = MergeField{"plan.name", "The audit plan's name.", "Year-end count"}
	planCodeField       = MergeField{"plan.code", "The audit plan's code.", "AUD-2026-000003"}
	assignmentCodeField = MergeField{"assignment.code", "The assignment's code.", "ASG-2026-000012"}
	resultCodeField     = MergeField{"result.code", "The result's code.", "RES-2026-000009"}
	transferCodeField   = MergeField{"transfer.code", "The transfer's code.", "TRF-2026-000042"}
	transferReasonField = MergeField{"transfer.reason", "Why the transfer was raised.", "Peak season"}
)

var (
	auditAssigned = declare(Event{
		Key: "audit.assigned", Description: "An audit is assigned to you.",
		Severity: notification.SeverityInfo, page: "/audit-assignments/",
		fields: []MergeField{planNameField, planCodeField, assignmentCodeField, {"assignment.assetCount", "How many assets are expected.", "250"}},
		English: Wording{"Audit assigned: {{ plan.name }}",
			"You have been assigned {{ assignment.code }} of the audit {{ plan.name }} ({{ plan.code }}).\nAssets to count: {{ assignment.assetCount }}"},
		Arabic: Wording{"أُسند إليك جرد: {{ plan.name }}",
			"أُسندت إليك المهمة {{ assignment.code }} من الجرد {{ plan.name }} ({{ plan.code }}).\nعدد الأصول المطلوب جردها: {{ assignment.assetCount }}"},
	})
	auditReviewRequired = declare(Event{
		Key: "audit.result.review-required", Description: "An audit result that you may review is submitted.",
		Severity: notification.SeverityInfo, page: "/audit-results/",
		fields: []MergeField{resultCodeField, assignmentCodeField, planNameField, planCodeField, {"submitter.name", "Who submitted the result.", "Stock Auditor"}},
		English: Wording{"Audit result {{ result.code }} needs review",
			"{{ submitter.name }} submitted {{ result.code }} for assignment {{ assignment.code }} of the audit {{ plan.name }} ({{ plan.code }})."},
		Arabic: Wording{"نتيجة الجرد {{ result.code }} بانتظار المراجعة",
			"قُدِّمت النتيجة {{ result.code }} من {{ submitter.name }} للمهمة {{ assignment.code }} من الجرد {{ plan.name }} ({{ plan.code }})."},
	})
	auditApproved = declare(Event{
		Key: "audit.result.approved", Description: "The review of your audit result is complete.",
		Severity: notification.SeveritySuccess, page: "/audit-results/",
		fields:  []MergeField{resultCodeField},
		English: Wording{"Audit result {{ result.code }} is reviewed", "Every line of your audit result {{ result.code }} has been reviewed."},
		Arabic:  Wording{"اكتملت مراجعة نتيجة الجرد {{ result.code }}", "تمت مراجعة جميع بنود نتيجة الجرد {{ result.code }} التي قدمتها."},
	})
	auditRejected = declare(Event{
		Key: "audit.result.rejected", Description: "Every line of an audit that you counted or assigned is rejected.",
		Severity: notification.SeverityWarning, page: "/audit-results/",
		fields: []MergeField{resultCodeField, planNameField, planCodeField},
		English: Wording{"Audit result {{ result.code }} is rejected",
			"Every line of {{ result.code }} was rejected. The audit {{ plan.name }} ({{ plan.code }}) can be assigned and counted again."},
		Arabic: Wording{"رُفضت نتيجة الجرد {{ result.code }}",
			"رُفضت جميع بنود النتيجة {{ result.code }}. يمكن إسناد الجرد {{ plan.name }} ({{ plan.code }}) وتنفيذه من جديد."},
	})
	transferPending = declare(Event{
		Key: "transfer.pending", Description: "A transfer that you may approve is submitted.",
		Severity: notification.SeverityInfo, page: "/transfers/",
		fields:  []MergeField{transferCodeField, transferReasonField},
		English: Wording{"Transfer {{ transfer.code }} needs approval", "Transfer {{ transfer.code }} is waiting for approval.\nReason: {{ transfer.reason }}"},
		Arabic:  Wording{"طلب النقل {{ transfer.code }} بانتظار الموافقة", "طلب النقل {{ transfer.code }} بانتظار الموافقة.\nالسبب: {{ transfer.reason }}"},
	})
	transferApproved = declare(Event{
		Key: "transfer.approved", Description: "A transfer that you raised or may receive is approved.",
		Severity: notification.SeveritySuccess, page: "/transfers/",
		fields:  []MergeField{transferCodeField, transferReasonField, {"approver.name", "Who approved the transfer.", "Site Manager"}},
		English: Wording{"Transfer {{ transfer.code }} is approved", "{{ approver.name }} approved transfer {{ transfer.code }}.\nReason: {{ transfer.reason }}"},
		Arabic:  Wording{"تمت الموافقة على طلب النقل {{ transfer.code }}", "تمت الموافقة على طلب النقل {{ transfer.code }} من {{ approver.name }}.\nالسبب: {{ transfer.reason }}"},
	})
	transferRejected = declare(Event{
		Key: "transfer.rejected", Description: "A transfer that you raised is rejected.",
		Severity: notification.SeverityWarning, page: "/transfers/",
		fields: []MergeField{transferCodeField, transferReasonField, {"transfer.rejectionReason", "Why the transfer was rejected.", "No room at the destination"}},
		English: Wording{"Transfer {{ transfer.code }} is rejected",
			"Transfer {{ transfer.code }} was rejected: {{ transfer.rejectionReason }}\nReason for the transfer: {{ transfer.reason }}"},
		Arabic: Wording{"رُفض طلب النقل {{ transfer.code }}",
			"رُفض طلب النقل {{ transfer.code }}: {{ transfer.rejectionReason }}\nسبب طلب النقل: {{ transfer.reason }}"},
	})
	transferCompleted = declare(Event{
		Key: "transfer.completed", Description: "A transfer that you raised is completed.",
		Severity: notification.SeveritySuccess, page: "/transfers/",
		fields:  []MergeField{transferCodeField, transferReasonField},
		English: Wording{"Transfer {{ transfer.code }} is complete", "Transfer {{ transfer.code }} has been completed.\nReason: {{ transfer.reason }}"},
		Arabic:  Wording{"اكتمل طلب النقل {{ transfer.code }}", "اكتمل تنفيذ طلب النقل {{ transfer.code }}.\nالسبب: {{ transfer.reason }}"},
	})
	transferRedirected = declare(Event{
		Key: "transfer.redirected", Description: "A transfer that you raised or may receive is sent to another destination.",
		Severity: notification.SeverityWarning, page: "/transfers/",
		fields:  []MergeField{transferCodeField, {"transfer.redirectReason", "Why the destination changed.", "The dock is flooded"}},
		English: Wording{"Transfer {{ transfer.code }} is redirected", "Transfer {{ transfer.code }} has a new destination: {{ transfer.redirectReason }}"},
		Arabic:  Wording{"تغيّرت وجهة طلب النقل {{ transfer.code }}", "تغيّرت وجهة طلب النقل {{ transfer.code }}: {{ transfer.redirectReason }}"},
	})
	transferRecalled = declare(Event{
		Key: "transfer.recalled", Description: "A transfer that you raised or may receive is recalled.",
		Severity: notification.SeverityWarning, page: "/transfers/",
		fields:  []MergeField{transferCodeField, {"transfer.recallReason", "Why the transfer was recalled.", "The order was withdrawn"}},
		English: Wording{"Transfer {{ transfer.code }} is recalled", "Transfer {{ transfer.code }} will not arrive: {{ transfer.recallReason }}"},
		Arabic:  Wording{"سُحب طلب النقل {{ transfer.code }}", "لن يصل طلب النقل {{ transfer.code }}: {{ transfer.recallReason }}"},
	})
	requestCritical = declare(Event{
		Key: "maintenance-request.critical", Description: "A critical maintenance request that you may review is filed.",
		Severity: notification.SeverityWarning, page: "/maintenance-requests/",
		fields: []MergeField{
			{"request.code", "The request's code.", "REQ-2026-000031"},
			{"request.summary", "What is wrong.", "The brakes have failed"},
			{"asset.label", "The asset's label.", "000045FLT"},
			{"reporter.name", "Who filed the request.", "Dock Lead"},
		},
		English: Wording{"Critical request for {{ asset.label }}",
			"{{ reporter.name }} filed the critical request {{ request.code }} for asset {{ asset.label }}: {{ request.summary }}"},
		Arabic: Wording{"طلب صيانة حرج للأصل {{ asset.label }}",
			"قُدِّم طلب الصيانة الحرج {{ request.code }} من {{ reporter.name }} للأصل {{ asset.label }}: {{ request.summary }}"},
	})
	workOrderAssigned = declare(Event{
		Key: "work-order.assigned", Description: "A work order is assigned to you.",
		Severity: notification.SeverityInfo, page: "/work-orders/",
		fields:  []MergeField{{"wo.code", "The work order's code.", "WO-2026-000017"}, {"wo.summary", "What is to be done.", "Replace the lift chain"}},
		English: Wording{"Work order {{ wo.code }} is assigned to you", "You have been assigned work order {{ wo.code }}: {{ wo.summary }}"},
		Arabic:  Wording{"أُسند إليك أمر العمل {{ wo.code }}", "أُسند إليك أمر العمل {{ wo.code }}: {{ wo.summary }}"},
	})
	checkOutOverdue = declare(Event{
		Key: "checkout.overdue", Description: "An asset that you hold is past its return time.",
		Severity: notification.SeverityWarning, page: "/check-outs/",
		fields: []MergeField{
			{"checkout.code", "The check-out's code.", "CO-2026-000108"},
			{"asset.label", "The asset's label.", "000123SCN"},
			{"checkout.expectedReturnAt", "When it was due back, in the organization's time zone.", "2026-03-02 17:00 UTC"},
		},
		English: Wording{"{{ asset.label }} is overdue",
			"Asset {{ asset.label }} was due back at {{ checkout.expectedReturnAt }}. Please return it, or have check-out {{ checkout.code }} extended."},
		Arabic: Wording{"تأخرت إعادة الأصل {{ asset.label }}",
			"كان موعد إعادة الأصل {{ asset.label }} في {{ checkout.expectedReturnAt }}. يرجى إعادته أو طلب تمديد العهدة {{ checkout.code }}."},
	})
)
