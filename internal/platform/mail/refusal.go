package mail

import (
	"net/textproto"
	"regexp"
	"strings"
)

var (
	// enhancedStatus finds the subject and detail of a code such as 5.1.1 (RFC 3463).
	enhancedStatus = regexp.MustCompile(`^#?5\.(\d{1,3}\.\d{1,3})\b`)
	mailboxStatus  = regexp.MustCompile(`^(1\.([1-46]|10)|2\.\d+)$`)
	// ourStatus is the sender's address, the mail system, or a policy.
	ourStatus = regexp.MustCompile(`^(1\.[78]|[37]\.\d+)$`)

	// Addresses and links may hold any word, so they are not read.
	addressOrLink = regexp.MustCompile(`<[^>]*>|\S+(@|://)\S+`)
	aboutUs       = regexp.MustCompile(`\b(helo|ehlo|sender|mail from|client host|relay\w*|rcpthosts|auth|authenticat\w+)\b`)
)

func replyKind(at step, reply *textproto.Error) Kind {
	switch {
	case reply.Code < 500:
		return Temporary
	case at == stepRecipient && blamesRecipient(reply):
		return Bounced
	default:
		return Rejected
	}
}

// blamesRecipient reads a lasting refusal of RCPT. Many servers wait until then
// to refuse the greeting, the sender or relaying, and some say which only in words.
func blamesRecipient(reply *textproto.Error) bool {
	var status string
	if match := enhancedStatus.FindStringSubmatch(reply.Msg); match != nil {
		status = match[1]
	}
	words := addressOrLink.ReplaceAllString(strings.ToLower(reply.Msg), "")
	switch {
	case strings.Contains(words, "sender address rejected"), ourStatus.MatchString(status):
		return false
	case strings.Contains(words, "recipient address rejected"), mailboxStatus.MatchString(status):
		return true
	case aboutUs.MatchString(words):
		return false
	}
	// 501 is an address that cannot be parsed. Other codes below 550, and 555,
	// fault the conversation.
	return reply.Code == 501 || reply.Code >= 550 && reply.Code != 555
}
