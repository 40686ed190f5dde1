; Ends at once, to show what starting costs.

        org     100h
        ret
