package app

import (
	"cmp"
	"errors"
	"fmt"
	netmail "net/mail"
	"net/url"
	"strings"

	"assettracker/internal/notification"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/mail"
)

// MailConfig is the settings of email.
type MailConfig struct {
	SMTPURL               string `env:"TRACKER_SMTP_URL" name:"smtp-url" help:"Mail server of organizations that name none: smtp://user:password@host, or smtps://."`
	MailFrom              string `env:"TRACKER_MAIL_FROM" help:"Sender on that server, such as \"Assets <assets@example.com>\"."`
	SMTPGreeting          string `env:"TRACKER_SMTP_GREETING" name:"smtp-greeting" help:"Host name to greet mail servers with. Unset: that of the public URL, or of the machine."`
	AllowPrivateMailHosts bool   `env:"TRACKER_ALLOW_PRIVATE_MAIL_HOSTS" help:"Let an organization name a private or local mail host."`
	AppURL                string `env:"TRACKER_APP_URL" name:"app-url" help:"Your frontend, where links in mail lead."`
}

func (c Config) mailOptions() (notification.Options, error) {
	opts := notification.Options{
		AllowPrivateHosts: c.AllowPrivateMailHosts,
		AppURL:            strings.TrimSuffix(c.AppURL, "/"),
		AccountURL:        strings.TrimSuffix(cmp.Or(c.AppURL, c.PublicURL), "/"),
	}
	if _, err := check.WebAddress(c.AppURL); err != nil {
		return opts, fmt.Errorf("TRACKER_APP_URL %w", err)
	}
	var err error
	if opts.Greeting, err = c.mailGreeting(); err != nil {
		return opts, err
	}
	if c.SMTPURL == "" {
		return opts, nil
	}
	server, err := mail.ParseURL(c.SMTPURL)
	if err != nil {
		return opts, fmt.Errorf("TRACKER_SMTP_URL: %w", err)
	}
	from, err := netmail.ParseAddress(c.MailFrom)
	if err != nil {
		return opts, errors.New("TRACKER_SMTP_URL needs TRACKER_MAIL_FROM to be an email address, with or without a name")
	}
	opts.Server, opts.From = &server, mail.Address{Name: from.Name, Email: from.Address}
	return opts, nil
}

// mailGreeting is empty if no setting gives this server a full name.
func (c Config) mailGreeting() (string, error) {
	if c.SMTPGreeting != "" {
		name := mail.FullName(c.SMTPGreeting)
		if name == "" {
			return "", errors.New("TRACKER_SMTP_GREETING must be a full, public host name, such as assets.example.com")
		}
		return name, nil
	}
	public, err := url.Parse(c.PublicURL)
	if err != nil {
		return "", errors.New("TRACKER_PUBLIC_URL must be a web address")
	}
	return mail.FullName(public.Hostname()), nil
}
