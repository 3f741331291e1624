using System;
using System.Collections;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>
/// Decides from the two schemas where each stored field goes. It refuses a change of type whether or not any object
/// has the field, so that a trial on one device tells what will happen on all.
/// </summary>
internal sealed class UpgradePlan
{
    public readonly ClassPlan Roots;

    private readonly StoredSchema _stored;
    private readonly Conversion[] _conversions;
    private readonly StoredClass?[] _successors;
    private readonly ArrayList _plans = new();
    private readonly bool _isImageNewer;

    /// <param name="stored">The image's schema.</param>
    /// <param name="present">The program's.</param>
    /// <param name="conversions">The user's.</param>
    /// <param name="isImageNewer">The image had the program's schema once, so what the program lacks was added since, and not removed.</param>
    /// <exception cref="StoreException">Some field would be misread.</exception>
    public UpgradePlan(StoredSchema stored, StoredSchema present, Conversion[] conversions, bool isImageNewer)
    {
        _stored = stored;
        _conversions = conversions;
        _isImageNewer = isImageNewer;
        foreach (Conversion conversion in conversions)
        {
            CheckNamesAField(conversion, present);
        }

        _successors = new StoredClass[stored.Classes.Length];
        StoredMember?[] sources = Names.Match(stored.Classes, present.Classes);
        for (int index = 0; index < sources.Length; index++)
        {
            if (sources[index] is StoredClass source)
            {
                _successors[source.Number] = present.Classes[index];
            }
        }

        Roots = new ClassPlan(null, null, present.Roots);
        Fill(Roots, stored.Roots);
    }

    public StoreException Refusal(StoredField field, string reason, string remedy) => _isImageNewer
        ? new(StoreFault.Newer, "The image was stored by newer firmware, and is left as it is: " + Names.Of(field) + " " + reason + ". Install that firmware again, or " + remedy + ".")
        : new(StoreFault.Mismatch, "The image cannot be upgraded, and is left as it is: " + Names.Of(field) + " " + reason + ". To go on, " + remedy + ".");

    /// <summary>Returns the plan for an object that goes in a field of the wanted class, or null if no present class takes it.</summary>
    public ClassPlan? PlanFor(StoredClass stored, StoredClass wanted)
    {
        // One stored ArenaList<int> may stay so, while another becomes an ArenaList<long>.
        StoredClass? present = Names.ShareDefinition(stored, wanted) ? wanted : _successors[stored.Number];
        if (present == null || present.Kind > ClassKind.Tagged || !Hierarchy.IsA(present, wanted))
        {
            return null;
        }

        foreach (ClassPlan known in _plans)
        {
            if (known.Stored == stored && known.Present == present)
            {
                return known.IsPossible ? known : null;
            }
        }

        var plan = new ClassPlan(stored, present, Hierarchy.FieldsOf(present));
        _plans.Add(plan);
        Fill(plan, Hierarchy.FieldsOf(stored));
        return plan.IsPossible ? plan : null;
    }

    /// <summary>Whether a stored type's values mean the same as the present type's. Objects of a subclass are checked as they are met.</summary>
    public bool Fits(StoredType stored, StoredType present)
    {
        if (stored.Class != null && present.Class != null)
        {
            bool hasObjects = false;
            bool hasPlan = false;
            foreach (StoredClass candidate in _stored.Classes)
            {
                if (candidate.Kind <= ClassKind.Tagged && Hierarchy.IsA(candidate, stored.Class))
                {
                    hasObjects = true;
                    hasPlan |= PlanFor(candidate, present.Class) != null;
                }
            }

            return hasPlan || !hasObjects;
        }

        return stored.Element != null && present.Element != null ? Fits(stored.Element, present.Element)
            : (stored.EnumName.Length == 0 || present.EnumName.Length == 0 || stored.EnumName == present.EnumName) && StoredValues.Widens(stored.Kind, present.Kind);
    }

    // A misspelt conversion would leave a new field at zero, and drop the one that it was to be made from.
    private static void CheckNamesAField(Conversion conversion, StoredSchema present)
    {
        bool isFound = conversion.Convert == null;
        for (int number = -1; number < present.Classes.Length; number++)
        {
            foreach (StoredField field in number < 0 ? present.Roots : present.Classes[number].Fields)
            {
                isFound |= Names.EndsWith(Names.Of(field), conversion.Field);
            }
        }

        if (!isFound)
        {
            throw new ArgumentException("There is a conversion for " + conversion.Field + ", but the program stores no such field.");
        }
    }

    /// <summary>A stored dictionary keeps each key's hash, and a whole number hashes otherwise than a fraction does.</summary>
    private static bool ChangesHash(StoredField source, StoredField field) =>
        Names.IsLibrary(field.Owner) && field.Name == "Key" && source.Type.Kind < TypeKind.Float != field.Type.Kind < TypeKind.Float;

    private static bool HasAny(object?[] items)
    {
        foreach (object? item in items)
        {
            if (item != null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the program has a stored field under its former name, which shows that the program is the older.</summary>
    private static bool WasRenamedFrom(StoredField stored, StoredField[] present)
    {
        foreach (StoredField field in present)
        {
            if (Names.Lists(stored, Names.Of(field)))
            {
                return true;
            }
        }

        return false;
    }

    private void Fill(ClassPlan plan, StoredField[] stored)
    {
        StoredMember?[] sources = Names.Match(stored, plan.Fields);
        bool hasNewField = false;
        for (int index = 0; index < sources.Length; index++)
        {
            StoredField field = plan.Fields[index];
            Conversion? conversion = plan.Conversions[index] = ConversionFor(field);
            if (sources[index] is not StoredField source)
            {
                hasNewField |= conversion == null;
            }
            else if (Fits(source.Type, field.Type) && !ChangesHash(source, field))
            {
                plan.Sources[index] = conversion?.Convert == null || source.Type.Kind == field.Type.Kind ? source : null;
            }
            else if (Names.IsLibrary(plan.Present))
            {
                plan.IsPossible = false;
            }
            else if (conversion == null)
            {
                throw Refusal(
                    field, "is stored as " + Names.Of(source.Type) + ", which " + Names.Of(field.Type) + " would lose or misread", "give it a Conversion, or a renamed class a [FormerName]");
            }
        }

        // Roots that go while others come, or all at once, look like a renaming or like another program.
        var mustBeEmpty = new ArrayList();
        bool isSuspect = _isImageNewer || (plan.Present == null && (hasNewField || (!HasAny(sources) && !HasAny(plan.Conversions))));
        foreach (StoredField field in stored)
        {
            if (!Names.IsAmong(sources, field) && (isSuspect || WasRenamedFrom(field, plan.Fields)) && ConversionFor(field) == null)
            {
                mustBeEmpty.Add(field);
            }
        }

        plan.MustBeEmpty = (StoredField[])mustBeEmpty.ToArray(typeof(StoredField));
    }

    private Conversion? ConversionFor(StoredField field)
    {
        foreach (Conversion conversion in _conversions)
        {
            if (!Names.IsLibrary(field.Owner) && Names.EndsWith(Names.Of(field), conversion.Field))
            {
                return conversion;
            }
        }

        return null;
    }
}
