package org.shardproof.ledger.registry;

import static java.util.Objects.requireNonNullElse;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.net.URI;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.Provider;
import org.shardproof.core.books.Providers;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.ProviderInfo;
import org.shardproof.core.ledger.Role;
import org.shardproof.ledger.chain.Round;
import org.shardproof.node.Setting;

/** Where a registered blobber or validator is, and whether it is up. Its terms and its money are in the books. */
@Entity
@Table(name = "node")
public class NodeEntity {
    @Id
    private String id;

    @Column
    private String name;

    @Enumerated(EnumType.STRING)
    @Column
    private Role role;

    @Column
    private String url;

    @Column(name = "failure_domain")
    private String failureDomain = "";

    /** The first round of the unbroken time for which the node has been online. */
    @Column(name = "healthy_since")
    private long healthySince;

    /** The last round in which the node counts as online. */
    @Column(name = "healthy_until")
    private long healthyUntil;

    @Column(name = "last_health_check")
    private long lastHealthCheck;

    protected NodeEntity() {}

    NodeEntity(String id, String name, Role role, String url) {
        this.id = id;
        this.name = name;
        this.role = role;
        this.url = url;
    }

    public String id() {
        return id;
    }

    public String name() {
        return name;
    }

    public Role role() {
        return role;
    }

    public String url() {
        return url;
    }

    /** Nodes that are likely to fail together share one. Unless it is set, it is the URL's host. */
    public String failureDomain() {
        return failureDomain.isEmpty() ? URI.create(url).getHost().toLowerCase(Locale.ROOT) : failureDomain;
    }

    public long healthyUntil() {
        return healthyUntil;
    }

    public boolean isOnline(long round) {
        return round <= healthyUntil;
    }

    public boolean wasOnlineThroughout(long from, long to) {
        return healthySince <= from && isOnline(to);
    }

    public NodeInfo info(Books books, long round) {
        Provider provider = books.provider(id);
        return new NodeInfo(
                id,
                name,
                role,
                url,
                isOnline(round) ? NodeInfo.State.ONLINE : NodeInfo.State.OFFLINE,
                provider.stats().numSuccessChallenges(),
                provider.failures(),
                provider.totalStake(),
                provider.earned(),
                provider.slashed());
    }

    public ProviderInfo details(Books books) {
        return books.provider(id)
                .info(
                        id,
                        new ProviderInfo.Listing(name, url, failureDomain(), lastHealthCheck),
                        new Providers(books).isAdmitted(id, role));
    }

    void move(String newUrl, @Nullable String newDomain) {
        url = newUrl.isEmpty() ? url : newUrl;
        failureDomain = requireNonNullElse(newDomain, failureDomain);
    }

    void checkedIn(Round round) {
        healthySince = isOnline(round.number()) ? healthySince : round.number();
        healthyUntil = round.number() + round.settings().get(Setting.HEALTH_WINDOW_ROUNDS);
        lastHealthCheck = round.time();
    }

    void left(Round round) {
        healthyUntil = Math.min(healthyUntil, round.number() - 1);
    }
}
