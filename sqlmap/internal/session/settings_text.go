package session

import "cmp"

// settingDescription returns a sentence about a setting, for SHOW ALL and pg_settings.
func settingDescription(name string) string {
	if settingsByName[name].apply == nil {
		return cmp.Or(settingDescriptions[name], "Tells PostgreSQL's clients what to expect.")
	}
	return cmp.Or(settingDescriptions[name], "Is accepted because PostgreSQL's clients set it.")
}

var settingDescriptions = map[string]string{
	"abort_on_error":                      "Whether an error fails the transaction.",
	"access_module":                       "The access module in whose name statements run.",
	"check_syntax":                        "The standard whose extensions get a warning: SQL89, FIPS, or EXTENDED for none.",
	"application_name":                    "The name under which the session is listed.",
	"client_encoding":                     "The encoding of the client's texts.",
	"client_min_messages":                 "The least severe messages that are sent.",
	"date_format":                         "How the modes ADABAS_D and IDMS write dates.",
	"default_transaction_isolation":       "The isolation of later transactions.",
	"default_transaction_read_only":       "Whether later transactions only read.",
	"enable_descriptors":                  "Whether queries may use descriptors.",
	"idle_in_transaction_session_timeout": "How long a server lets a transaction be idle.",
	"is_superuser":                        "Whether the user is the DBA.",
	"lock_timeout":                        "The longest wait for a hold.",
	"max_recursion":                       "The most rounds of a recursive query.",
	"schema":                              "The default schema.",
	"search_path":                         "The schemas in which names are looked for.",
	"session_authorization":               "The user of the session.",
	"sqlmode":                             "The dialect of SQL.",
	"statement_timeout":                   "The longest time for a statement.",
	"time_format":                         "How the modes ADABAS_D and IDMS write times.",
	"timezone":                            "The zone in which times are shown.",
	"transaction_isolation":               "The isolation of this transaction.",
	"transaction_read_only":               "Whether this transaction only reads.",
	"work_mem":                            "The memory past which sorts, groupings and joins go to disk.",
}
