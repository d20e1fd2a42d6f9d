package mailtest

import (
	"bytes"
	"errors"
	"io"
	"net/textproto"
	"strings"

	mimemail "github.com/emersion/go-message/mail"

	"assettracker/internal/platform/mail"
)

// Envelope is what the client said and did outside the message.
type Envelope struct {
	From      string
	To        []string
	Username  string
	Encrypted bool
}

// Message is a received mail, decoded by another library than the one that
// wrote it. Lines of Text and HTML end in "\n".
type Message struct {
	mail.Message
	Envelope Envelope
	// Greeting is the name that the client gave itself.
	Greeting string
	Header   textproto.MIMEHeader
	Raw      []byte
}

func parse(envelope Envelope, raw []byte) (Message, error) {
	reader, err := mimemail.CreateReader(bytes.NewReader(raw))
	if err != nil {
		return Message{}, err
	}
	m := Message{Envelope: envelope, Header: reader.Header.Map(), Raw: raw}
	if m.ID, err = reader.Header.MessageID(); err != nil {
		return Message{}, err
	}
	if m.Subject, err = reader.Header.Subject(); err != nil {
		return Message{}, err
	}
	for name, field := range map[string]*mail.Address{"From": &m.From, "To": &m.To, "Reply-To": &m.ReplyTo} {
		list, err := reader.Header.AddressList(name)
		if err != nil {
			return Message{}, err
		}
		if len(list) > 0 {
			*field = mail.Address{Name: list[0].Name, Email: list[0].Address}
		}
	}
	err = m.readParts(reader)
	return m, err
}

func (m *Message) readParts(reader *mimemail.Reader) error {
	for {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		body, err := io.ReadAll(part.Body)
		if err != nil {
			return err
		}
		text := strings.ReplaceAll(string(body), "\r\n", "\n")
		if strings.HasPrefix(part.Header.Get("Content-Type"), "text/html") {
			m.HTML = text
		} else {
			m.Text = text
		}
	}
}
