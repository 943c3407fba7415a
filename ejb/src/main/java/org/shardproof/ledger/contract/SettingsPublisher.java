package org.shardproof.ledger.contract;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;

/** Brings the books in line with this server's configuration after a start: its settings, and the nodes that it hosts. */
public final class SettingsPublisher {
    private final Governance governance;
    private boolean published;

    public SettingsPublisher(Governance governance) {
        this.governance = governance;
    }

    /** The ledger's own calls that are needed for that. */
    List<Input> due(BookRepository books, Settings settings) {
        if (published) {
            return List.of();
        }
        Books current = books.view();
        List<Input> due = new ArrayList<>(governance.admissionsDue(current));
        Input.SetRules rules = governance.rules(settings);
        if (!rules.equals(current.rules())) {
            due.add(0, rules);
        }
        // Only what an earlier round did is sure to stay, and settings change only with a restart.
        published = due.isEmpty();
        return due;
    }
}
