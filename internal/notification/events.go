package notification

import (
	"cmp"
	"strconv"
	"time"

	"assettracker/internal/platform/gid"
)

// Each event has one constructor, which takes the record that it is about and
// then every merge field in the order of the event's declaration.

// AuditAssigned tells an auditor of new work.
func AuditAssigned(assignment gid.ID, planName, planCode, assignmentCode string, assetCount int) Notice {
	return auditAssigned.about(assignment, text(planName), text(planCode), text(assignmentCode), text(strconv.Itoa(assetCount)))
}

// AuditReviewRequired tells reviewers of a submitted result.
func AuditReviewRequired(result gid.ID, resultCode, assignmentCode, planName, planCode, submitterName string) Notice {
	return auditReviewRequired.about(result, text(resultCode), text(assignmentCode), text(planName), text(planCode), text(submitterName))
}

// AuditApproved tells the submitter that every line has been reviewed.
func AuditApproved(result gid.ID, resultCode string) Notice {
	return auditApproved.about(result, text(resultCode))
}

// AuditRejected tells the submitter and whoever assigned the audit that it must be counted again.
func AuditRejected(result gid.ID, resultCode, planName, planCode string) Notice {
	return auditRejected.about(result, text(resultCode), text(planName), text(planCode))
}

// TransferPending tells approvers of a submitted transfer.
func TransferPending(transfer gid.ID, code, reason string) Notice {
	return transferPending.about(transfer, text(code), text(reason))
}

// TransferApproved tells the requester and the receivers.
func TransferApproved(transfer gid.ID, code, reason, approverName string) Notice {
	return transferApproved.about(transfer, text(code), text(reason), text(approverName))
}

// TransferRejected tells the requester.
func TransferRejected(transfer gid.ID, code, reason, rejectionReason string) Notice {
	return transferRejected.about(transfer, text(code), text(reason), text(rejectionReason))
}

// TransferCompleted tells the requester.
func TransferCompleted(transfer gid.ID, code, reason string) Notice {
	return transferCompleted.about(transfer, text(code), text(reason))
}

// TransferRedirected tells the requester and the receivers.
func TransferRedirected(transfer gid.ID, code, redirectReason string) Notice {
	return transferRedirected.about(transfer, text(code), text(redirectReason))
}

// TransferRecalled tells the requester and the receivers.
func TransferRecalled(transfer gid.ID, code, recallReason string) Notice {
	return transferRecalled.about(transfer, text(code), text(recallReason))
}

// MaintenanceRequestCritical tells reviewers of a request that cannot wait.
func MaintenanceRequestCritical(request gid.ID, code, summary, assetLabel, reporterName string) Notice {
	return requestCritical.about(request, text(code), text(summary), text(assetLabel), text(reporterName))
}

// WorkOrderAssigned tells the assignee.
func WorkOrderAssigned(workOrder gid.ID, code, summary string) Notice {
	return workOrderAssigned.about(workOrder, text(code), text(summary))
}

// CheckOutOverdue reminds the custodian.
func CheckOutOverdue(checkOut gid.ID, code, assetLabel string, expectedReturnAt time.Time) Notice {
	return checkOutOverdue.about(checkOut, text(code), text(assetLabel), moment(expectedReturnAt))
}

// value is a merge field, as it reads in the organization's time zone.
type value func(*time.Location) string

// text shows a dash for what was left blank, since templates have no conditions.
func text(s string) value { return func(*time.Location) string { return cmp.Or(s, "—") } }

func moment(t time.Time) value {
	return func(zone *time.Location) string { return t.In(zone).Format("2006-01-02 15:04 MST") }
}
