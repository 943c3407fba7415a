package org.shardproof.ledger.registry;

import java.util.List;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.Role;
import org.shardproof.ledger.chain.BookRepository;

/** The validators that can be given work. */
public final class ValidatorPool {

    private final NodeRepository nodes;
    private final BookRepository books;

    public ValidatorPool(NodeRepository nodes, BookRepository books) {
        this.nodes = nodes;
        this.books = books;
    }

    /** Those that are online, admitted and staked. */
    public List<NodeEntity> available(long round) {
        ProviderRules providers = new ProviderRules(books.view());
        return nodes.online(Role.VALIDATOR, round).stream()
                .filter(node -> providers.canValidate(node.id()))
                .toList();
    }

    public boolean proofsRun(long round, Settings settings) {
        return settings.get(Setting.CHALLENGE_ENABLED) > 0
                && available(round).size() >= settings.get(Setting.CHALLENGE_VALIDATORS);
    }
}
