package org.shardproof.ledger.registry;

import static java.util.Objects.requireNonNullElse;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Table;
import java.net.URI;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.ProviderAccount;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.FailureDomains;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.ledger.chain.Round;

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

    /** Whether it was online when the last round ended. */
    @Column(name = "seen_online")
    private boolean seenOnline = true;

    /** Whether it went offline while it held slots. */
    @Column(name = "absconding")
    private boolean leftWithData;

    /** Time away counts only from here, after a mass failure. */
    @Column(name = "excused_until")
    private long excusedUntil;

    /** While it has not served a sample that it owes, its health checks do not count. */
    @Column
    private boolean unresponsive;

    @Column(name = "disk_away")
    private boolean diskAway;

    /** At the wish of its delegate wallet. */
    @Column
    private boolean draining;

    @Column(name = "drained_by_operator")
    private boolean drainedByOperator;

    @Column
    private boolean removed;

    @Column(name = "failed_samples")
    private long failedSamples;

    @Column
    private long events;

    /** When it last served a sample, or had nothing to serve one of, in Unix time. */
    @Column(name = "checked_at")
    private long checkedAt;

    /** Until this round it is online, was seen to be, and is not being drained, so no round has to look at it. */
    @Column(name = "steady_until")
    private long steadyUntil;

    /** From when its wait for the next proof challenge counts. */
    @Column(name = "challenged_round")
    private long challengedIn;

    /** When it got its URL. */
    @Column(name = "located_round")
    private long locatedIn;

    protected NodeEntity() {}

    NodeEntity(NodeId id, String name, Role role, String url) {
        this.id = id.hex();
        this.name = name;
        this.role = role;
        this.url = url;
    }

    public NodeId id() {
        return new NodeId(id);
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

    public boolean isLocal() {
        return FailureDomains.isLocal(url, failureDomain());
    }

    public long checkedAt() {
        return checkedAt;
    }

    public void markChecked(long time) {
        checkedAt = time;
    }

    public long challengedIn() {
        return challengedIn;
    }

    public void markChallenged(long round) {
        challengedIn = round;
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

    public PieceChallenge.Party party() {
        return new PieceChallenge.Party(new NodeId(id), name, url);
    }

    public NodeInfo.State state(long round) {
        if (removed) {
            return NodeInfo.State.REMOVED;
        } else if (isOnline(round)) {
            return isDraining() ? NodeInfo.State.DRAINING : NodeInfo.State.ONLINE;
        } else if (diskAway) {
            return NodeInfo.State.UNAVAILABLE;
        }
        return unresponsive ? NodeInfo.State.UNRESPONSIVE : NodeInfo.State.OFFLINE;
    }

    /** False for a blobber that the ledger knows only as the holder of an adopted slot. */
    public boolean isRegistered() {
        return lastHealthCheck > 0;
    }

    public boolean isDraining() {
        return draining || drainedByOperator;
    }

    public boolean isDrainedByOperator() {
        return drainedByOperator;
    }

    public boolean isUnresponsive() {
        return unresponsive;
    }

    public void markUnresponsive(long round) {
        unresponsive = true;
        healthyUntil = Math.min(healthyUntil, round - 1);
    }

    /** Its next health check counts again. */
    public void markResponsive() {
        unresponsive = false;
    }

    /** With a new disk, a blobber reports its losses just before it comes back. */
    public void excuseIfDiskAway(long round) {
        excusedUntil = diskAway ? round : excusedUntil;
    }

    public void countFailedSample() {
        failedSamples++;
    }

    public NodeInfo info(Books books, long round) {
        ProviderAccount provider = books.provider(new NodeId(id));
        return new NodeInfo(
                new NodeId(id),
                name,
                role,
                url,
                state(round),
                isOnline(round),
                isDraining(),
                provider.stats().numSuccessChallenges(),
                provider.failures() + failedSamples,
                provider.totalStake(),
                provider.earned(),
                provider.slashed());
    }

    public ProviderInfo details(Books books) {
        return books.provider(new NodeId(id))
                .info(
                        new NodeId(id),
                        new ProviderInfo.Listing(name, url, failureDomain(), lastHealthCheck),
                        new ProviderRules(books).isAdmitted(new NodeId(id), role));
    }

    void setLocation(String newUrl, @Nullable String newDomain, long round) {
        locatedIn = newUrl.isEmpty() ? locatedIn : round;
        url = newUrl.isEmpty() ? url : newUrl;
        failureDomain = requireNonNullElse(newDomain, failureDomain);
    }

    void rename(String newName) {
        name = newName;
    }

    /** Gives up its name and its URL, for variants that no other node has. */
    void stepAside() {
        name = name.substring(0, Math.min(name.length(), 50)) + "." + id.substring(0, 12);
        url = URI.create(url).resolve("/nodes/" + id).toString();
    }

    boolean isRemoved() {
        return removed;
    }

    public boolean hasLeftWithData() {
        return leftWithData;
    }

    boolean wasSeenOnline() {
        return seenOnline;
    }

    public long awaySince() {
        return Math.max(healthyUntil, excusedUntil);
    }

    long nextEventNumber() {
        return ++events;
    }

    void recordPresence(boolean online, boolean holdsSlots) {
        seenOnline = online;
        leftWithData = !online && holdsSlots;
    }

    void excuse(long round) {
        excusedUntil = round;
    }

    void setRemoved(boolean now) {
        removed = now;
    }

    void setDraining(boolean now) {
        draining = now;
    }

    void setDrainedByOperator(boolean now) {
        drainedByOperator = now;
    }

    void recordHealthCheck(Round round) {
        diskAway = false;
        lastHealthCheck = round.time();
        if (unresponsive) {
            return;
        }
        healthySince = isOnline(round.number()) ? healthySince : round.number();
        healthyUntil = round.number() + round.settings().get(Setting.HEALTH_WINDOW_ROUNDS);
    }

    @PrePersist
    @PreUpdate
    void beforeWriting() {
        steadyUntil = seenOnline && !isDraining() ? healthyUntil : -1;
    }

    void markAbsent(Round round) {
        healthyUntil = round.number() - 1;
    }

    void goOffline(Round round, boolean withoutDisk) {
        diskAway = withoutDisk;
        healthyUntil = Math.min(healthyUntil, round.number() - 1);
    }
}
