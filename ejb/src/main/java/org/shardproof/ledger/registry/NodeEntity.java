package org.shardproof.ledger.registry;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Objects;
import org.shardproof.core.ledger.BlobberInfo;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.proof.Outcome;

/** A registered blobber or validator. */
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

    /** The last round in which the node counts as online. */
    @Column(name = "healthy_until")
    private long healthyUntil;

    @Column
    private long passed;

    @Column
    private long failed;

    @Column
    private long slashed;

    @Column(name = "delegate_id")
    private String delegateId;

    @Column(name = "read_price")
    private long readPrice;

    @Column(name = "not_available")
    private boolean notAvailable;

    protected NodeEntity() {}

    NodeEntity(String id, String name, Role role, String url, String delegateId) {
        this.delegateId = delegateId;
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

    public long failed() {
        return failed;
    }

    public long healthyUntil() {
        return healthyUntil;
    }

    public boolean isOnline(long round) {
        return round <= healthyUntil;
    }

    public void count(Outcome outcome) {
        passed += outcome == Outcome.PROVED ? 1 : 0;
        failed += outcome.isFailure() ? 1 : 0;
    }

    public NodeInfo info(long round) {
        return new NodeInfo(
                id,
                name,
                role,
                url,
                isOnline(round) ? NodeInfo.State.ONLINE : NodeInfo.State.OFFLINE,
                passed,
                failed,
                slashed);
    }

    public BlobberInfo settings() {
        return new BlobberInfo(
                id, url, new BlobberInfo.Terms(readPrice), notAvailable, new BlobberInfo.StakePool(delegateId));
    }

    void update(Input.UpdateBlobberSettings change) {
        BlobberInfo.Terms terms = change.terms();
        readPrice = terms == null ? readPrice : terms.readPrice();
        notAvailable = Objects.requireNonNullElse(change.notAvailable(), notAvailable);
    }

    void setHealthyUntil(long round) {
        healthyUntil = round;
    }
}
